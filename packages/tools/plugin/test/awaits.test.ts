import { deserializeError, formatError, readChain, serializeError } from '@causeline/core';
import { describe, expect, test } from 'vitest';
import { failureOf, load, placesIn, awaitTraceOf } from './rig.js';

describe('the way that a rejection took', () => {
  test('names each function and the line of its await, innermost first', async () => {
    const way = await awaitTraceOf(`async function query() {
      await 1;
      await io();
      await 2;
    }
    const loadCart = async () => ({ rows: await query() });
    class Shop { static async #pay() { return await loadCart(); } static pay = async () => {
      await Shop.#pay(); } }
    const routes = { async post() { const paid = await Shop.pay(); return paid; } };
    return (async () => { await routes.post(); })();`);

    expect(way).toEqual(['query:3', 'loadCart:6', 'Shop.#pay:7', 'Shop.pay:8', 'post:9', ':10']);
  });

  test.each([
    ['an inner await', 'await String(\nawait io());', 2],
    ['an outer await', 'await io(\nawait null);', 1],
    ['the second in a statement', '[await 1,\nawait io()];', 2],
    ["a loop's test", 'let n = 0;\nwhile (await (n++ ? io() : 1))\nawait 1;', 2],
    ['a computed key', '({\nasync [await io()]() { await 1; } });', 2],
    ['one before a finally that waits', 'try { await io(); } finally {\nawait 1; }', 1],
    ['one before a catch that rethrows', 'try { await io(); } catch (e) {\nawait 1; throw e; }', 1],
    ['one in a catch', 'try { await io(); } catch {\nawait io(); } finally {\nawait 1; }', 2],
    ['one in a finally', 'try { await 1; } finally {\nawait io(); }', 2],
    ['the first turn of a for await', '\nfor await (const x of failAt(0)) {\nawait x; }', 2],
    ['a later turn', '\nfor await (const x of failAt(2))\nawait x;', 2],
    [
      'a turn after continue',
      '\na: for await (const x of failAt(2)) {\nfor (;;) { await x; continue a; } }',
      2,
    ],
    ['the closing of a for await', '\nfor await (const x of failAt(9)) {\nawait x; break; }', 2],
    ['the body of a for await', 'for await (const x of [1]) {\nawait io(); }', 2],
    ['a declaration beside a hoisted twin', 'function g() {} var g;\nconst x = await io();', 2],
    ['a declaration that names itself', 'await 1;\nconst x = await io(null, () => x);', 2],
    ['one after a class', 'await 1; class A {}\nawait io();', 2],
    ['one beside a require', "if (await 1) { io && 0 && require('a');\nawait io(); }", 2],
    ['one in the head of a statement with an import', "\nif (await io()) await import('a');", 2],
    [
      'an import that may fail',
      "try {\nawait (io ? io() : import('a')); } catch (e) { throw e; }",
      2,
    ],
    ['a statement beside a hoisted twin', 'function g() {} var g;\nawait io();', 2],
  ])('finds %s', async (_name, body, line) => {
    const way = await awaitTraceOf(`return f(); async function f() { ${body} }
      function failAt(n) {
        const next = () => (n-- ? Promise.resolve({ value: n }) : io());
        return { [Symbol.asyncIterator]: () => ({ next, return: io }) };
      }`);

    expect(way).toEqual([`f:${line}`]);
  });

  test('goes through async generators, which wait for what they yield and return', async () => {
    const way = await awaitTraceOf(`async function* last() { return io(); }
      async function* rows() { yield 1;
        yield* last(); }
      async function* pages() { for await (const row of rows()) yield row; }
      async function first() { for await (const page of pages()); }
      async function* firsts() { yield first(); }
      return firsts().next();`);

    expect(way).toEqual(['last:1', 'rows:3', 'pages:4', 'first:5', 'firsts:6']);
  });

  test.each([
    'await 1;',
    'const x = await 1;',
    'for await (const x of [1]);',
    'if (await 1)',
    'switch (await 1) { case 1: fail(); }',
    'for await (const x of [1])',
    'try { await io(); } catch {}',
  ])('does not lay a later throw to `%s`', async (before) => {
    const made = new Error('Made elsewhere');
    const fail = () => {
      throw made;
    };

    expect(await awaitTraceOf(`return (async () => { ${before}\nfail(); })()`, { fail })).toEqual(
      [],
    );
  });

  test.each([
    ['after a wait', 'await 1; throw new Error();'],
    ['before any wait', 'throw new Error(); await 1;'],
  ])('repeats no frame of an error that was thrown %s', async (_name, body) => {
    const way = await awaitTraceOf(`async function inner() { ${body} }
      const outer = { async pay() { await
        inner(); } };
      return Promise.resolve().then(async () => await outer.pay());`);

    expect(way.map((place) => place.replace(/^Object\.|:\d$/g, ''))).toEqual(['inner', 'pay', '']);
  });

  test.each([
    [
      'an error that it was given',
      'const error = await io().catch((e) => e);\nif (error) throw error;',
      ['f:2'],
    ],
    ['a text', "await 1;\nthrow 'no such cart';", ['f:2']],
    [
      'the last error of its retries',
      'let last; for (const n of [1, 2]) try { await io(); } catch (e) { last = e; }\nthrow last;',
      ['f:1'],
    ],
    [
      'through a helper',
      'try { await io(); } catch (e) {\nawait (() => { throw e; })(); }',
      ['f:1'],
    ],
    [
      'through an async helper',
      'try { await io(); } catch (e) {\nawait (async () => { throw e; })(); }',
      ['f:1', 'f:2'],
    ],
  ])('goes on from a function that throws %s', async (_name, body, expected) => {
    const way = await awaitTraceOf(`async function f() { ${body} }
      return (async function caller() { await { then: (yes, no) => f().catch(no) }; })();`);

    expect(way).toEqual([...expected, 'caller:3']);
  });

  test("adds the callers beyond where the engine's stack broke off", async () => {
    const way = await awaitTraceOf(`async function inner() { await 1; throw new Error(); }
      async function middle() { await inner(); }
      async function outer() { await { then: (yes, no) => middle().then(yes, no) }; }
      return outer();`);

    expect(way).toEqual(['inner:1', 'middle:2', 'outer:3']);
  });

  test("is there for the function's own catch", async () => {
    const body =
      'return (async function f() { try { await io(); } catch (e) { return read(e); } })()';
    const [link] = await load(body, { read: readChain });

    expect(placesIn(link)).toEqual(['f:1']);
  });

  test('goes through a wrapper that is nested, and through a clean-up that waits', async () => {
    const way = await awaitTraceOf(`async function timed(work) { return await work(); }
      async function load() { try { await timed(io); } finally { await io().catch(() => {}); } }
      async function pay() { await timed(load); }
      return timed(pay);`);

    expect(way).toEqual(['timed:1', 'load:2', 'timed:1', 'pay:3', 'timed:1']);
  });

  test('starts afresh for a cached rejection that other callers have swallowed', async () => {
    const way = await awaitTraceOf(`const cached = io(); async function config() { await cached; }
      async function a() { await config(); }
      async function b() { await config(); }
      return (async () => { for (let n = 0; n < 99; n++) await a().catch(() => {}); })()
        .then(() => io().catch(b));`);

    expect(way).toEqual(['config:1', 'b:3']);
  });

  test('is told once for a loop that goes it many times', async () => {
    const way = await awaitTraceOf(`const cached = io(); async function config() { await cached; }
      async function a() { await config(); }
      return (async () => { for (let n = 0; n < 99; n++) await a().catch(() => {}); })().then(a);`);

    expect(way).toEqual(['config:1', 'a:2']);
  });

  test('keeps both ends of a deep recursion', async () => {
    const way = await awaitTraceOf(`async function leaf() { await io(); }
      async function down(n) { await (n ? down(n - 1) : leaf()); }
      async function top() { await down(500); } return top();`);

    expect(way).toEqual(['leaf:1', ...Array(30).fill('down:2'), 'top:3']);
  });

  test("outlasts a library's stack that is longer than a link may be", async () => {
    const deep = new Error('Deep');
    deep.stack = `Error: Deep${'\n    at step (/node_modules/db/index.js:1:1)'.repeat(80)}`;
    const [link] = readChain(
      await failureOf('return (async function f() { await io(deep); })()', { deep }),
    );

    expect([link.frames.length, link.omittedFrames, placesIn(link)]).toEqual([50, 31, ['f:1']]);
  });

  test('is shown by formatError, and survives serializeError', async () => {
    const error = await failureOf('return (async function loadCart() {\nawait io(); })()');
    const revived = deserializeError(JSON.stringify(serializeError(error)));

    expect(formatError(error)).toMatch(/at loadCart +\/shop\/app\.js:2:1$/);
    expect(formatError(revived)).toBe(formatError(error));
  });
});

describe('a rejection that is no Error', () => {
  const program = `async function inner(x) { await null; await Promise.reject(x); }
    async function a(x) { await Promise.all([inner(x)]); }
    async function b(x) { await Promise.reject(x); }`;

  test.each([[{ status: 404 }], [() => {}], ['timeout'], [404], [undefined], [null]])(
    'has its way when it is %o',
    async (x) => {
      expect(await awaitTraceOf(`${program} return a(x);`, { x })).toEqual(['inner:1', 'a:2']);
    },
  );

  test('does not take the way of an equal one that came earlier', async () => {
    await failureOf(`${program} return a('gone');`);
    await new Promise((resolve) => setTimeout(resolve));

    expect(await awaitTraceOf(`${program} return b('gone');`)).toEqual(['b:3']);
  });
});
