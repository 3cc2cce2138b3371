// The unit tests compare random programs through the text transform. These go through the other tools.

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { runInThisContext } from 'node:vm';
import { transformSync } from '@babel/core';
import { awaitTraces } from 'causeline/plugin';
import * as esbuild from 'esbuild';
import { programOf } from '../../../packages/tools/plugin/test/programs.js';

const FIRST = Number(process.env.SEED ?? 0);
const RUNS = Number(process.env.RUNS ?? 30);

const babel = (presets) => (source, isOn) =>
  transformSync(source, {
    configFile: false,
    sourceType: 'script',
    compact: true,
    presets,
    plugins: isOn ? ['causeline/babel'] : [],
  }).code;

const { transform } = awaitTraces.rollup();
const TOOLS = {
  Babel: babel([]),
  'Babel, compiling async functions away': babel([['@babel/preset-env', { targets: 'chrome 54' }]]),
  async 'a minifier'(source, isOn) {
    const code = isOn ? (await transform.call({}, source, '/program.js')).code : source;
    return esbuild.transformSync(code, { minifySyntax: true, minifyWhitespace: true }).code;
  },
};

async function logOf(code) {
  const log = [];
  runInThisContext(`(() => { ${code} })()`);
  await globalThis.program((line) => log.push(line));
  return log;
}

for (const [name, compile] of Object.entries(TOOLS)) {
  await test(`random programs log the same with the transform and without, through ${name}`, async () => {
    for (let seed = FIRST; seed < FIRST + RUNS; seed++) {
      const source = `globalThis.program = ${programOf(seed)}`;
      const [plain, traced] = [await compile(source, false), await compile(source, true)];

      assert.match(traced, /\.rejected\(/);
      assert.deepEqual(await logOf(traced), await logOf(plain), `SEED=${seed}`);
    }
  });
}
