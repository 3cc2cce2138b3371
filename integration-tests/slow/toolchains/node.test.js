import assert from 'node:assert/strict';
import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { ENTRIES, INSTALLED, createApp } from './app.js';

const installed = readdirSync(INSTALLED, { recursive: true }).map((path) => join(INSTALLED, path));

await test('require and import give the same classes and functions', async (t) => {
  const source = `import { createRequire } from 'node:module';
    const require = createRequire(import.meta.url);
    for (const entry of ${JSON.stringify(ENTRIES)}) {
      for (const [name, value] of Object.entries(await import(entry)))
        console.log(require(entry)[name] === value ? 'same' : entry + ' ' + name);
    }`;
  const { stdout } = await createApp(t, { 'app.mjs': source }).node('app.mjs');
  assert.deepEqual([...new Set(stdout.trim().split('\n'))], ['same']);
});

for (const flags of [[], ['--no-experimental-require-module']]) {
  const build = flags.length > 0 ? 'CommonJS' : 'ES module';

  await test(`with source maps, the ${build} build leaves its own frames out`, async (t) => {
    const source = `const { init, capture, trace, formatError, readChain } = require('causeline');
      const print = (value) => console.log(JSON.stringify(value));
      init({ adapters: [{ name: 'test', send: ({ callSite }) => print(callSite[0].file) }] });
      capture('text');
      try { trace(() => { throw new Error('root'); }); } catch (error) {
        print(error.cause.stack);
        print(formatError(error));
      }`;
    const { stdout } = await createApp(t, { 'app.cjs': source }).node(
      ...flags,
      '--enable-source-maps',
      'app.cjs',
    );
    const [callSite, stack, formatted] = stdout.trim().split('\n').map(JSON.parse);
    assert.match(callSite, /app\.cjs$/);
    assert.match(stack, /node_modules\/causeline\/packages\/core\/src\/traceable\/trace\.ts:\d+/);
    assert.doesNotMatch(formatted, /node_modules|trace\.ts/);
  });

  await test(`with source maps, the ${build} build quotes no line of its own at a crash`, async (t) => {
    const source = `require('causeline').init({ adapters: [{ name: 'test', async send() {} }] });
      throw new Error('crash');`;
    const { code, stderr } = await createApp(t, { 'app.cjs': source }).node(
      ...flags,
      '--enable-source-maps',
      'app.cjs',
    );
    assert.equal(code, 1);
    assert.match(stderr, /Error: crash\n +at .*app\.cjs/);
    assert.doesNotMatch(stderr, /node_modules\/causeline/);
  });
}

await test('the preload is where the Deno docs say', async (t) => {
  const app = createApp(t, { 'app.mjs': "throw new Error('outer', { cause: 'token=abc123' });" });
  const { stderr } = await app.node('--import', join(INSTALLED, 'dist/register.js'), 'app.mjs');
  assert.match(stderr, /Caused by: string: token=\[redacted\]/);
});

await test('each built file has a source map that holds its sources', () => {
  // The bundler's own helpers for CommonJS have no source.
  const built = installed.filter((path) => /dist\/(?!shared-rolldown)[\w-]+\.c?js$/.test(path));
  assert.ok(built.length > ENTRIES.length);
  for (const path of built) {
    const { sources, sourcesContent } = JSON.parse(readFileSync(`${path}.map`));
    assert.equal(sourcesContent.filter(Boolean).length, sources.length, path);
  }
});

await test('every link of the installed README and docs leads somewhere', () => {
  const links = installed
    .filter((path) => path.endsWith('.md'))
    .flatMap((path) =>
      [...readFileSync(path, 'utf8').matchAll(/\]\((?!https?:|#)([^)#\s]+)/g)].map(([, target]) =>
        join(dirname(path), target),
      ),
    );
  assert.ok(links.includes(join(INSTALLED, 'docs/reference/api.md')));
  assert.deepEqual(
    links.filter((path) => !existsSync(path)),
    [],
  );
});
