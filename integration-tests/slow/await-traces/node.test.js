import assert from 'node:assert/strict';
import { cpSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { test } from 'node:test';
import { transformSync } from 'esbuild';
import { NODES } from '../../support/nodes.js';
import { PRELOAD, SHOP, assertShop, folderWith, node, outputOf } from './shop.js';

const FILES = ['main.js', 'cart.js', 'store.js'];
const read = (file) => readFileSync(join(SHOP, file), 'utf8');

/** The shop as CommonJS, line for line. */
const COMMON_JS = {
  'package.json': '{}',
  ...Object.fromEntries(
    FILES.map((file) => {
      const names = read(file).match(/(?<=^export (?:async )?\w+ )(?!function)\w+/gm) ?? [];
      const body = read(file)
        .replaceAll(/^import (.*) from (.*);/gm, 'const $1 = require($2);')
        .replaceAll(/^export /gm, '');
      return [file, `${body}module.exports = { ${names} };`];
    }),
  ),
};

for (const [kind, files] of [
  ['ES modules', {}],
  ['CommonJS', COMMON_JS],
]) {
  for (const { name, path } of NODES) {
    for (const flags of [
      PRELOAD,
      ['--require', 'causeline/await-traces'],
      ['--enable-source-maps', ...PRELOAD],
      ['--import', 'tsx', ...PRELOAD],
    ]) {
      await test(`${kind} with no build, on ${name} ${flags.join(' ')}`, () => {
        assertShop(outputOf(node(folderWith('node', files), [...flags, 'main.js'], {}, path)));
      });
    }
  }
}

await test("compiled files lead through their own maps to the app's source", () => {
  const files = FILES.flatMap((file) => {
    const { code, map } = transformSync(read(file), { sourcemap: true, sourcefile: `../${file}` });
    return [
      [`dist/${file}`, `${code}//# sourceMappingURL=${file}.map\n`],
      [`dist/${file}.map`, map],
    ];
  });
  const folder = folderWith('node-compiled', Object.fromEntries(files));

  assertShop(outputOf(node(folder, ['--enable-source-maps', ...PRELOAD, 'dist/main.js'])));
});

const CRASH = {
  'node_modules/driver/index.js': 'exports.run = async (send) => {\nawait send(); };',
  'report.js': `import { init } from 'causeline';
    const send = ({ links }) => console.log(JSON.stringify(links[0].frames.map(({ text }) => text)));
    init({ adapters: [{ name: 'print', send }], outbox: false, flushTimeout: 60_000 });`,
  'crash.js': `import { run } from 'driver';
    import { send } from './store.js';
    export const ready = await 1,
      rows = await run(send);`,
};

for (const [env, expected] of [
  [{}, ['crash.js:4:14']],
  [{ CAUSELINE_TRACE_INCLUDE: 'pg, driver' }, ['index.js:2:1', 'crash.js:4:14']],
  [{ CAUSELINE_TRACE_EXCLUDE: 'crash.js' }, []],
]) {
  await test(`a crash in a top-level declaration, with ${JSON.stringify(env)}`, () => {
    const args = [...PRELOAD, '--import', './report.js', 'crash.js'];
    const { status, stdout, stderr } = node(folderWith('node-crash', CRASH), args, env);

    assert.equal(status, 1);
    assert.match(stderr, /Error: Connection closed/);
    const awaits = JSON.parse(stdout).filter((text) => text.startsWith('at async '));
    assert.deepEqual(
      awaits.map((text) => /(\w+\.js:\d+:\d+)\)?$/.exec(text)[1]),
      expected,
    );
  });
}

await test('a file that cannot be parsed reaches Node as it is, with one warning', () => {
  const folder = folderWith('node-odd', { 'odd.js': 'await 1;\nlet a b;' });

  const { status, stderr } = node(folder, [...PRELOAD, 'odd.js']);

  assert.equal(status, 1);
  assert.equal(stderr.match(/Causeline left \S*odd\.js without await traces/g).length, 1);
  assert.match(stderr, /odd\.js:2\nlet a b;[^]*SyntaxError/);
});

await test('without the optional peers, each entry point says what to install, or needs none', (t) => {
  const folder = mkdtempSync(join(tmpdir(), 'causeline-bare-'));
  t.after(() => rmSync(folder, { recursive: true }));
  const installed = join(import.meta.dirname, 'node_modules/causeline');
  cpSync(installed, join(folder, 'node_modules/causeline'), { recursive: true });
  const run = (...args) => node(folder, args, { NODE_PATH: '' });
  const command = 'Run: npm install @babel/parser@7 magic-string @jridgewell/remapping';

  assert.match(run(...PRELOAD, '-e', '').stderr, new RegExp(`${command}\n`));
  assert.match(
    run('-e', "require('causeline/plugin').awaitTraces.vite()").stderr,
    new RegExp(`${command} unplugin\n`),
  );
  assert.equal(run('-e', "require('causeline'); require('causeline/babel')").status, 0);
});
