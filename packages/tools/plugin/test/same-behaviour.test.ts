import { runInNewContext, runInThisContext } from 'node:vm';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { install } from '../src/runtime/install.js';
import { parse } from '../src/text/parse.js';
import { programOf } from './programs.js';
import { failureOf, load, transform } from './rig.js';

async function logOf(code, run = runInThisContext) {
  const log = [];
  await run(code)((line) => log.push(line));
  return log;
}

test.each([
  ['with the record', runInThisContext, ''],
  ['in strict mode', runInThisContext, "'use strict';"],
  ['with no record', runInNewContext, ''],
])('random async programs log the same, tick for tick, %s', async (_name, run, directive) => {
  install();
  await fc.assert(
    fc.asyncProperty(fc.nat(), async (seed) => {
      const source = `${directive}(${programOf(seed)})`;
      const transformed = transform(source);

      expect(transformed).not.toBe(source);
      expect(transformed.split('\n')).toHaveLength(source.split('\n').length);
      expect(await logOf(transformed, run)).toEqual(await logOf(source, run));
    }),
  );
});

test('directives stay first, in the file and in a function', () => {
  const source = `'use client'\nexport async function f() {\n'use server'\n'use cache';await g() }`;

  const { directives, body } = parse(transform(source, { hasRuntime: false }), 'a.js');
  const inner = body.at(-1).declaration.body.directives;

  expect([...directives, ...inner].map(({ value }) => value.value)).toEqual([
    'use client',
    'use server',
    'use cache',
  ]);
});

test('a hoisted function sees the constants of its function, and a parameter its twin', async () => {
  const f = load(`return async function (a) {
    const b = await 1; return [g(), typeof arguments[0]];
    function g() { return b; } function a() {} }`);

  expect(await f(0)).toEqual([1, 'function']);
});

test.each([
  '(await 1).json();',
  'const { a } = await null;',
  'for (const a of await 1);',
  'for await (const a of 1);',
])("the engine's message for `%s` is the same", async (statement) => {
  const source = `(async () => { ${statement} })()`;
  const plain = await runInThisContext(source).catch((error) => error);

  expect((await failureOf(`return ${source}`)).message).toBe(plain.message);
});

test("a function's text runs in another realm, as it does for page.evaluate", async () => {
  const f = load(
    "return async () => { try { await Promise.reject(1); } catch { throw new Error('own'); } }",
  );

  await expect(runInNewContext(`(${f})()`)).rejects.toThrow('own');
});

test('a thrown value is neither read nor written', async () => {
  const { proxy, revoke } = Proxy.revocable({}, {});
  revoke();
  const body = `return (async () => { try { await Promise.reject(proxy); } catch { await Promise.reject(proxy); } })()
    .catch((thrown) => thrown === proxy)`;

  expect(await load(body, { proxy })).toBe(true);
});

test("the app's own Error, Promise and Symbol do not matter", async () => {
  const error = await failureOf(
    'const Error = 1, Promise = 2, Symbol = 3; return (async () => { await io(); })()',
  );

  expect(error.message).toBe('refused');
});

test('a statement that starts its line keeps its column, and the comment above it', () => {
  const lines = ['const a = await f();', '/* #__PURE__ */ g(await a);', 'return h(await a)'];
  const code = transform(`async function pay() {\n${lines.join('\n')}\n}`).split('\n');

  expect(lines.map((line, index) => code[index + 1].slice(0, line.length))).toEqual([
    'var   a = await f();',
    ...lines.slice(1),
  ]);
});

test.each([
  ['const a = await 1; return () => a.b + { a: 1 };', 'var'],
  ['let a = await 1; a++;', 'var'],
  ['const a = await 1; return g(); function g() { return a; }', 'var'],
  ['g(); const a = await 1; function g() { return a; }', 'const'],
  ['const a = await (() => a);', 'const'],
  ['const a = await 1; [(a as any)] = [];', 'const'],
  ['const b = <a.B />; const a = await 1;', 'const'],
])('in `%s`, the declaration is a %s', (body, keyword) => {
  const code = transform(`async function f() { ${body} }`, { path: 'a.tsx' });

  expect(/(\w+) +a = await/.exec(code)[1]).toBe(keyword);
});
