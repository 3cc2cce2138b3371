// Which files the preload transforms, what it keeps on disk, and what it says.

import assert from 'node:assert/strict';
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, symlinkSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { promisify } from 'node:util';
import { NODES } from '../../support/nodes.js';
import { PRELOAD, assertShop, envIn, folderWith, node, outputOf } from './shop.js';

const WAITS = '(async () => { await 1; })';

/** An expression that says whether its file has been transformed. */
const IS_TRACED = `String(${WAITS}).length > ${WAITS.length}`;

const INSTALLED = {
  'node_modules/shop/package.json': '{ "type": "module" }',
  'node_modules/shop/bin.js': `import db from 'db'; import { Worker } from 'node:worker_threads';
    new Worker(new URL('job.cjs', import.meta.url)).on('message', (job) =>
      console.log(JSON.stringify({ shop: ${IS_TRACED}, job, db })));`,
  'node_modules/shop/job.cjs': `require('node:worker_threads').parentPort.postMessage(${IS_TRACED});`,
  'node_modules/shop/node_modules/db/index.js': `module.exports = ${IS_TRACED};`,
  'app.js': "import 'shop/bin.js';",
};

const PRINTS_PARSER = `process.on('exit', () =>
  console.error(Object.keys(require.cache).some((file) => file.includes('@babel'))));`;

for (const { name, path } of NODES) {
  const run = (folder, args, env) => node(folder, [...PRELOAD, ...args], env, path);

  await test(`an installed app counts as the app, without its dependencies, on ${name}`, () => {
    const folder = folderWith('installed', INSTALLED);
    symlinkSync('node_modules/shop/bin.js', join(folder, 'shop'));

    for (const result of [
      run(folder, ['shop']),
      run(folder, ['app.js'], { CAUSELINE_TRACE_INCLUDE: 'shop' }),
    ]) {
      assert.deepEqual(outputOf(result), { shop: true, job: true, db: false });
    }
  });

  await test(`starts that share a cache get the same, whatever has become of it, on ${name}`, async () => {
    const cwd = folderWith('cache');
    const start = () =>
      promisify(execFile)(path, [...PRELOAD, 'main.js'], { cwd, env: envIn(cwd) });

    for (const { stdout } of await Promise.all([start(), start(), start()]))
      assertShop(JSON.parse(stdout));
    const entries = readdirSync(join(cwd, 'cache'));
    assert.equal(entries.length, 2);
    for (const entry of entries) truncateSync(join(cwd, 'cache', entry), 200);
    assertShop(outputOf(run(cwd, ['main.js'])));
    assertShop(outputOf(run(cwd, ['main.js'], { CAUSELINE_TRACE_CACHE: 'main.js/cache' })));
  });

  for (const [args, env, reason] of [
    [['plain.js'], {}, /no await or catch/],
    [['main.js'], { CAUSELINE_TRACE_EXCLUDE: 'cart.js,store.js' }, /CAUSELINE_TRACE_EXCLUDE/],
    [['-e', "require('db')"], {}, /node_modules/],
    [['built.js'], {}, /when they were built/],
  ]) {
    await test(`a preload that transforms nothing says ${reason} once, on ${name}`, () => {
      const folder = folderWith('silent', {
        'plain.js': `import { Worker } from 'node:worker_threads'; new Worker('./empty.js');`,
        'empty.js': '',
        'built.js': 'await globalThis.__causeline;',
        'node_modules/db/index.js': WAITS,
      });
      const { status, stderr } = run(folder, args, env);

      assert.equal(status, 0);
      assert.match(stderr, /^Causeline has added await traces to no file: .*\n$/);
      assert.match(stderr, reason);
    });
  }
}

await test('a server says so while it runs', async (t) => {
  const cwd = folderWith('server', { 'server.js': 'setInterval(() => {}, 1000);' });
  const server = spawn(process.execPath, [...PRELOAD, 'server.js'], { cwd, env: envIn(cwd) });
  t.after(() => server.kill());

  assert.match(String(await once(server.stderr, 'data')), /to no file/);
});

await test('the parser is loaded only for what has changed, and a map only for a reader', () => {
  const app = `console.log(JSON.stringify([${IS_TRACED}, !!require('module').findSourceMap(__filename)]));
    ${PRINTS_PARSER}`;
  const folder = folderWith('warm', { 'app.cjs': app });
  const start = (...flags) => {
    const { stdout, stderr } = node(folder, [...flags, ...PRELOAD, 'app.cjs']);
    const [isOn, hasMap] = JSON.parse(stdout);
    assert.equal(isOn, true);
    return { hasMap, hasParsed: JSON.parse(stderr) };
  };

  assert.deepEqual(start(), { hasMap: false, hasParsed: true });
  assert.deepEqual(start(), { hasMap: false, hasParsed: false });
  assert.deepEqual(start('--enable-source-maps'), { hasMap: true, hasParsed: true });
  assert.deepEqual(start('--enable-source-maps'), { hasMap: true, hasParsed: false });
  writeFileSync(join(folder, 'app.cjs'), `\n${app}`);
  assert.deepEqual(start(), { hasMap: false, hasParsed: true });
});

await test('every dependency can be included, though the parser is one', () => {
  const folder = folderWith('everything', {
    'app.cjs': `require('@babel/parser'); console.log(${IS_TRACED});`,
  });
  const env = { CAUSELINE_TRACE_INCLUDE: 'node_modules' };

  assert.equal(outputOf(node(folder, ['--enable-source-maps', ...PRELOAD, 'app.cjs'], env)), true);
});

await test('the newest Node covers what `require` loads, and TypeScript', () => {
  const folder = folderWith('required', {
    'app.cjs':
      "console.log(JSON.stringify({ ...require('./outer.js'), ...require('./typed.cts') }));",
    'outer.js': `export { inner } from './inner.ts'; export const outer = ${IS_TRACED};`,
    'inner.ts': `export const inner: boolean = ${IS_TRACED};`,
    'typed.cts': `const typed: boolean = ${IS_TRACED}; module.exports = { typed };`,
  });

  const loaded = outputOf(node(folder, [...PRELOAD, 'app.cjs'], {}, NODES.at(-1).path));
  assert.deepEqual(loaded, { inner: true, outer: true, typed: true });
});
