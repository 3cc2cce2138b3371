// What a bundler makes of the app's code, beside the same build without the transform.

import assert from 'node:assert/strict';
import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { parse } from 'acorn';
import { awaitTraces } from 'causeline/plugin';
import { rollup } from 'rollup';
import { BUNDLERS } from './bundlers.js';
import { folderWith } from './shop.js';

/** What a bundler's `define` leaves of a test for development. */
const DEV = "'production' === 'development'";

/** Each way to use a module, which has one export that is used and one that is not. */
const USES = {
  pattern: "const { used } = await import('#'); await used();",
  member: "await (await import('#')).used();",
  namespace: "const all = await import('#'); await all.used();",
  then: "await import('#').then(({ used }) => used());",
  all: "const [{ used }] = await Promise.all([import('#')]); await used();",
  second: "use(await use(), (await import('#')).used);",
  optional: "try { const { used } = await import('#'); await used(); } catch { use(); }",
  fallback: "try { await use(); } catch { const { used } = await import('#'); used(); }",
  deadImport: `await use(); if (${DEV}) { const { used } = await import('#'); await used(); }`,
  deadCall: `await use(); if (${DEV}) imported();`,
  deadConstant: 'const isDebug = false; await use(); if (isDebug) imported();',
  deadInCatch: `try { await use(); } catch { if (${DEV}) imported(); use(); }`,
  annotated: '/* #__PURE__ */ imported(); await use();',
};

const moduleOf = (name) =>
  `export const used = () => use('<${name} used>'), unused = () => use('<${name} unused>');`;

const APP = {
  ...Object.fromEntries(
    Object.entries(USES).flatMap(([name, body]) => [
      [`${name}.lib.js`, moduleOf(name)],
      [
        `${name}.js`,
        `${body.includes('imported') ? `import { used as imported } from './${name}.lib.js';` : ''}
        export default async function () { ${body.replace("'#'", `'./${name}.lib.js'`)} }`,
      ],
    ]),
  ),
  'top.lib.js': moduleOf('top'),
  'app.js': `${Object.keys(USES)
    .map((name) => `import ${name}Use from './${name}.js'; use(${name}Use);`)
    .join('\n')}
    const { used } = await import('./top.lib.js'); use(used);`,
};

async function scriptsOf(name, files, options) {
  const folder = folderWith(`${name}-shaking`, files);
  assert.deepEqual(await BUNDLERS[name](folder, 'app.js', options), []);
  return readdirSync(join(folder, 'out'), { recursive: true })
    .filter((file) => /\.m?js$/.test(file))
    .map((file) => readFileSync(join(folder, 'out', file), 'utf8'));
}

/** For each chunk, the exports that it has kept. */
const contentsOf = (scripts) =>
  scripts
    .map((script) => (script.match(/<\w+ (?:un)?used>/g) ?? []).toSorted().join())
    .filter(Boolean)
    .toSorted();

for (const name of Object.keys(BUNDLERS)) {
  await test(`${name} keeps the same code, in the same chunks`, async () => {
    const plain = await scriptsOf(name, APP, false);
    const traced = await scriptsOf(name, APP);

    assert.match(traced.join(), /\.rejected\(/);
    assert.deepEqual(contentsOf(traced), contentsOf(plain));
    assert.equal(traced.length, plain.length);
  });

  await test(`${name} still refuses a module that is missing`, async () => {
    const files = { 'app.js': "use(async () => { await use(); await import('./gone.js'); });" };

    for (const options of [false, {}]) {
      await assert.rejects(BUNDLERS[name](folderWith('missing', files), 'app.js', options), /gone/);
    }
  });
}

for (const [kind, head] of [
  ['a module', 'export {};'],
  ['a script', ''],
]) {
  await test(`webpack adds nothing newer than ES2017 to ${kind}`, async () => {
    const files = {
      'package.json': '{}',
      'app.js': `${head} use(async () => {
        const early = await use(() => early);
        try { await use(); } catch (error) { use(error); }
      });`,
    };
    const folder = folderWith('syntax', files);
    await BUNDLERS.webpack(
      folder,
      'app.js',
      {},
      { target: ['web', 'es2017'], optimization: { minimize: false } },
    );
    const code = readFileSync(join(folder, 'out/app.mjs'), 'utf8');

    assert.match(code, /\.watch\b[^]*\.threw\(/);
    assert.doesNotThrow(() => parse(code, { ecmaVersion: 2017 }));
  });
}

for (const format of ['es', 'cjs', 'iife', 'system']) {
  await test(`rollup's ${format} chunk has traces in the app's modules, under their own names`, async () => {
    const pay = 'export async function pay() { await use(); }';
    const folder = folderWith('formats', {
      'node_modules/db.js': `${pay} // The line ends in a comment.`,
      'pay.js': pay,
      'app.js': `import * as db from './node_modules/db.js'; import { pay } from './pay.js';
        use(db.pay, pay, globalThis.use && async function refund() { await pay(); });`,
    });
    const bundle = await rollup({ input: join(folder, 'app.js'), plugins: [awaitTraces.rollup()] });
    const [{ code }] = (await bundle.generate({ format })).output;

    assert.deepEqual(code.match(/(?<=\.rejected\(\w+,")[^"]*/g), ['pay', 'refund']);
    assert.doesNotThrow(() => parse(code, { ecmaVersion: 2017 }));
  });
}
