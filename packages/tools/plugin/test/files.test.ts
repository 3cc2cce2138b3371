import { runInNewContext } from 'node:vm';
import { expect, test, vi } from 'vitest';
import { fileFilter } from '../src/options.js';
import { isCandidate } from '../src/text/candidates.js';
import { parse } from '../src/text/parse.js';
import { transformText } from '../src/text/transform.js';
import { transform } from './rig.js';

const WAITS = 'async function f() { await g(); }';

test.each([
  ['a.ts', 'const f = async <T,>(x: unknown): Promise<T> => <T>await x!; enum E { a }'],
  ['a.tsx', 'export const Page = async () => <p>{(await load()) as string}</p>;'],
  ['a.js', 'export const Page = async () => <p>{await load()}</p>;'],
  ['a.ts', '@Controller() export class A { @Get() async f(@Param() id: string) { await id; } }'],
  [
    'a.ts',
    'export @sealed class A { accessor x = 1; async f() { await using db = await open(); } }',
  ],
  ['a.mts', 'import a from "./a.json" with { type: "json" }; export default await a;'],
  [
    'a.mjs',
    'export const { a = await 1 } = await f(), b = 2; export class A extends (await g()) {}',
  ],
  ['a.cjs', `#!/usr/bin/env node\nif (a) return; ${WAITS}`],
])('%s is transformed, and still parses: %s', (path, source) => {
  const code = transform(source, { path, hasRuntime: false });

  expect(code).toContain('globalThis.__causeline');
  expect(parse(code, path).body.length).toBeGreaterThan(parse(source, path).body.length);
});

test.each([
  ['has nothing to record', 'async function f() { try { g(); } catch { return null; } }'],
  ['has been transformed', transform(WAITS)],
])('a file that %s is left as it is', (_name, source) => {
  expect(transform(source, { hasRuntime: false })).toBe(source);
});

test.each([
  ['/* a */ await a;', true],
  ['`\n * ${await a}`', true],
  ['({ async *[a]() { yield a; } })', true],
  ['try { a(); } catch /* all */ { b(); }', true],
  ['/**\n * await a;\n */\n// async function', false],
  ['async.map(a).catch(b); try { a(); } catch (e) {}', false],
])('%j goes to the parser: %s', (source, expected) => {
  expect(isCandidate(source)).toBe(expected);
});

test('a file that cannot be parsed is passed through, with one warning that names it', () => {
  const warn = vi.fn();

  expect(transformText(`${WAITS} %`, { path: '/shop/odd.js', warn })).toBeUndefined();
  expect(warn.mock.calls).toEqual([
    [expect.stringMatching(/left \/shop\/odd\.js without .*\(1:34\)/)],
  ]);
});

test.each([
  ['export {};', 'import "causeline/await-runtime";'],
  ["const { a } = require('a');", 'require("causeline/await-runtime");'],
  ["import type { A } from 'a'; export = 1;", 'void(function'],
])('a file with `%s` stays the kind of module that it is', (head, prelude) => {
  expect(
    transform(head + WAITS, { path: 'a.ts', hasRuntime: false }).slice(0, prelude.length),
  ).toBe(prelude);
});

test('a plain script brings the record with it', async () => {
  const code = transform(`${WAITS} f().catch((e) => __causeline.read(e).hops[0].name)`, {
    hasRuntime: false,
  });

  expect(await runInNewContext(code, { g: () => Promise.reject(new Error()) })).toBe('f');
});

test.each([
  ['/shop/src/a.js', {}, true],
  ['/shop/node_modules/ioredis/a.js', {}, false],
  ['C:\\shop\\node_modules\\ioredis\\a.js', {}, false],
  ['/shop/src/a.js', { include: 'ioredis' }, true],
  ['/shop/node_modules/ioredis/a.js', { include: 'ioredis' }, true],
  ['/shop/node_modules/ioredis-mock/a.js', { include: ['ioredis'] }, false],
  ['C:\\shop\\node_modules\\@shop\\db\\a.js', { include: [/@shop\//g] }, true],
  ['/app/node_modules/shop/node_modules/db/a.js', { include: 'shop' }, false],
  ['/app/node_modules/db/node_modules/shop/a.js', { include: 'shop' }, true],
  ['/app/node_modules/.pnpm/shop@1.0.0/node_modules/shop/a.js', { include: 'shop' }, true],
  ['/app/node_modules/@acme/shop/a.js', { include: 'shop' }, false],
  ['/app/node_modules/@acme/shop/a.js', { include: '@acme' }, true],
  ['/app/node_modules/shop/node_modules/db/a.js', { include: 'shop/node_modules' }, true],
  ['/shop/node_modules/db/a.js', { include: 'shop' }, false],
  ['/shop/src/legacy/a.js', { exclude: './src/legacy/' }, false],
  ['/shop/node_modules/db/a.js', { include: 'db', exclude: 'a.js' }, false],
  ['/shop/node_modules/causeline/dist/node.js', { include: /./ }, false],
])('%s with %o is transformed: %s', (path, options, expected) => {
  expect(fileFilter('awaitTraces', options)(path)).toBe(expected);
});

test.each([
  [{ include: 'src/**' }, /"include" must be a package name.*no glob/],
  [{ exclude: [7] }, /"exclude" must be/],
  [{ includes: [] }, /no option "includes"\. Use one of: include, exclude/],
])('the options %o are refused', (options, message) => {
  expect(() => fileFilter('awaitTraces', options)).toThrow(message);
});
