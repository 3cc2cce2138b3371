// Random async programs that log all that they can see of themselves. A seed always gives the same one.

/**
 * The text of an async function expression that takes `log`. Beside its own work it counts ticks,
 * so one tick more or less anywhere changes the order of the log.
 */
export function programOf(seed) {
  let state = Math.imul(seed + 1, 2654435761) >>> 0;
  let count = 0;
  const below = (limit) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * limit);
  };
  const oneOf = (...choices) => {
    const open = choices.filter(Boolean);
    return open[below(open.length)]();
  };
  const next = () => ++count;
  const deeper = (at, more) => ({ ...at, depth: at.depth - 1, ...more });
  const inside = (at, more) => ({ depth: at.depth - 1, loops: [], ...more });

  const failure = () =>
    oneOf(
      () => `new Error('e${next()}')`,
      () => `new Error('e${next()}', { cause: undefined })`,
      () => `Object.freeze({ code: ${next()} })`,
      () => `'text ${next()}'`,
      () => 'shared',
      () => 'undefined',
    );

  const operand = (at) =>
    oneOf(
      () => `${next()}`,
      () => `later(${below(4)}, ${next()})`,
      () => `later(${below(4)}, ${next()})`,
      () => `thenable(${next()})`,
      () => `log(${next()})`,
      () => (below(2) ? `reject(${below(4)}, ${failure()})` : `fail(${failure()})`),
      at.depth > 0 && (() => `(${value(deeper(at))})`),
      at.depth > 0 && (() => call(at)),
      at.depth > 0 && (() => call(at)),
      at.depth > 0 && (() => `Promise.allSettled([${call(at)}, ${call(at)}])`),
    );

  const value = (at) =>
    oneOf(
      () => `await ${operand(at)}`,
      () => `await(${operand(at)})`,
      () => `[await ${operand(at)}, await ${operand(at)}]`,
      () => `log(${below(2)}) && await ${operand(at)}`,
      () => `\`\${await ${operand(at)}}\``,
      () => `[this && this.tag, arguments.length, await ${operand(at)}]`,
      () => `(await function () {}).name`,
    );

  const call = (at) =>
    oneOf(
      () => `run(async function f${next()}(a, b = 1) ${body(inside(at))})`,
      () => `run(async (a) => ${body(inside(at))})`,
      () => `run(async (a, b) => (${value(inside(at))}))`,
      () => `run(async () => await ${operand(inside(at))})`,
      () => `run({ async method(a) ${body(inside(at))} }.method)`,
      () => `run(new (class { async method() ${body(inside(at))} })().method)`,
    );

  function body(at) {
    const name = `h${next()}`;
    const [head, tail] = oneOf(
      () => ['', ''],
      () => variables(at, name),
      () => variables(at, name),
      () => [`log(${name}());`, `function ${name}() { return ${next()}; }`],
      () => [`log(typeof ${name}); var ${name} = ${value(at)};`, `function ${name}() {}`],
      () => [
        `log(${name}()); function ${name}() { return 1; }`,
        `function ${name}() { return 2; }`,
      ],
    );
    return `{ ${head} ${statements(at)}\n${tail} }`;
  }

  /** A variable of the function, and a use that may or may not tell it from a `var`. */
  function variables(at, name) {
    const pattern = oneOf(
      () => `${name} = ${value(at)}`,
      () => `{ ${name} = 1 } = [${value(at)}]`,
      () => `[, ...${name}] = [0, ${value(at)}], ${name}b = log(${name})`,
      () => `${name} = [${value(at)}, attempt(() => ${name})]`,
    );
    const use = oneOf(
      () => `attempt(() => ({ ${name} }))`,
      () => `attempt(() => log.${name})`,
      () => `attempt(() => ${name}++)`,
      () => `attempt(() => ({ a: [${name} = 2] } = { a: [] }))`,
      () => `attempt(() => { for (${name} of [3]); })`,
      () => `attempt(() => eval('${name}'))`,
      () => `attempt(${name}f)`,
      () => `if (log) { function ${name}() {} }`,
    );
    const declaration = `${below(2) ? 'const' : 'let'} ${pattern}`;
    const [first, second] = below(2) ? [use, declaration] : [declaration, use];
    const functions = `function ${name}f() { return ${name}g(); } function ${name}g() { return ${name}; }`;
    return [`${first}\n${second}\nlog(typeof ${name})\n`, functions];
  }

  const source = (at) =>
    oneOf(
      () => `[quiet(${operand(at)}), quiet(${operand(at)})]`,
      () => `(async function* () { ${statements(inside(at, { yields: true }))}\nyield 1 })()`,
    );

  // Lines end with and without a semicolon, and branches come with and without braces.
  const statements = (at) =>
    Array.from({ length: 1 + below(3) }, () =>
      below(5) ? statement(at) : `const c${next()} = log(${value(at)})`,
    ).join('\n');
  const block = (at) => `{${statements(at)}}`;
  const branch = (at) => (below(2) ? block(at) : `${simple(at)}\n`);

  const simple = (at) =>
    oneOf(
      () => `log(${value(at)})`,
      () => `log(${value(at)});`,
      () => `log(${next()}) // no semicolon\n`,
      () => `await ${operand(at)}`,
      () => (below(2) ? `throw ${failure()}` : `return ${value(at)}`),
      at.caught && (() => `throw ${at.caught}`),
      at.yields && (() => `yield ${operand(at)}`),
      at.yields && (() => `yield* ${source(deeper(at))}`),
      at.loops.length > 0 && (() => (below(2) ? 'break' : 'continue')),
      at.loops.length > 0 &&
        (() => `${below(2) ? 'break' : 'continue'} ${at.loops[below(at.loops.length)]}`),
    );

  function statement(at) {
    if (at.depth <= 0) return simple(at);
    const [id, down] = [next(), deeper(at)];
    const loop = deeper(at, { loops: [...at.loops, `l${id}`] });
    const handler = () =>
      oneOf(
        () => `catch (e${id}) { log(e${id}); ${statements({ ...down, caught: `e${id}` })} }`,
        () => `catch (e${id}) { e${id} = log(${id}); throw e${id} }`,
        () => `catch ${block(down)}`,
        () => 'catch {}',
      );
    return oneOf(
      () => simple(at),
      () => `if (${value(down)}) ${branch(down)} else ${branch(down)}`,
      () => `l${id}: for (let i = 0; i < 2 && (${value(down)}); i++) ${branch(loop)}`,
      () => `l${id}: for await (const x of ${source(down)}) ${branch(loop)}`,
      () => `switch (${value(down)}) { case 0: case 1: ${simple(down)}\ndefault: ${simple(down)} }`,
      () => `try ${block(down)} ${handler()}`,
      () => `try ${block(down)} ${handler()} finally ${block(down)}`,
      () => `try ${block(down)} finally ${block(down)}`,
    );
  }

  const top = { depth: 3, loops: [] };
  return `async function (write) {
    const shared = new Error('shared');
    const show = (key, x) => x instanceof Error ? [x instanceof TypeError || x.message, Object.keys(x)] : x;
    const log = (x) => (write(JSON.stringify([x], show)), x);
    const later = (ticks, x) => ticks ? later(ticks - 1, x).then(log) : Promise.resolve(x);
    const attempt = (f) => { try { log(f()); } catch (error) { log(error.name); } };
    const fail = (x) => { throw x; };
    const reject = (ticks, x) => later(ticks, x).then(fail);
    const quiet = (x) => (x instanceof Promise && x.catch(() => {}), x);
    const thenable = (x) => ({ then: (resolve) => resolve(log(x)) });
    const run = (f) => (log([f.name, f.length]), quiet(f.call({ tag: ${next()} }, 1, 2, 3)));
    const tick = (n) => n < 120 && Promise.resolve(n + 1).then(log).then(tick);
    const ticks = tick(0);
    log(await Promise.allSettled([${call(top)}, ${call(top)}, ${call(top)}]));
    await ticks;
  }`;
}
