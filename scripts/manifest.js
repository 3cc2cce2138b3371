// Checks that the `exports` and `typesVersions` of package.json are those that entries.js gives.
//
//   node scripts/manifest.js [--update]

import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { BY_RUNTIME, ENTRIES, NEVER_BUNDLED, NOT_EXPORTED } from './entries.js';

const file = join(import.meta.dirname, '../package.json');

/** The order of conditions matters: the first that a tool knows wins. */
function buildsOf(name, { withMetro = false } = {}) {
  const [esm, cjs] = [`./dist/${name}.js`, `./dist/${name}.cjs`];
  return {
    module: NEVER_BUNDLED.includes(name) ? esm : `./dist/modules/${name}.js`,
    'module-sync': esm,
    bun: esm,
    ...(withMetro && { 'react-native': cjs }),
    import: esm,
    default: cjs,
  };
}

/** Metro always gets CommonJS, since Jest's React Native preset has the same conditions. */
function runtimesOf({ 'react-native': native, default: other, types, ...rest }) {
  const typesOf = (name) => ({ import: `./dist/${name}.d.ts`, default: `./dist/${name}.d.cts` });
  return {
    'react-native': `./dist/${native}.cjs`,
    ...Object.fromEntries(Object.entries(rest).map(([runtime, name]) => [runtime, buildsOf(name)])),
    default: { ...(types && { types: typesOf(types) }), ...buildsOf(other) },
  };
}

const subpaths = Object.keys(ENTRIES).filter((name) => !NOT_EXPORTED.includes(name));
const expected = {
  typesVersions: {
    '*': Object.fromEntries(subpaths.map((name) => [name, [`./dist/${name}.d.cts`]])),
  },
  exports: {
    '.': runtimesOf(BY_RUNTIME['.']),
    ...Object.fromEntries(
      subpaths.map((name) => [
        `./${name}`,
        BY_RUNTIME[name] ? runtimesOf(BY_RUNTIME[name]) : buildsOf(name, { withMetro: true }),
      ]),
    ),
    './package.json': './package.json',
  },
};

const text = readFileSync(file, 'utf8');
const current = `${JSON.stringify({ ...JSON.parse(text), ...expected }, null, 2)}\n`;
if (process.argv.includes('--update')) writeFileSync(file, current);
else if (current !== text) {
  console.error('package.json differs from scripts/entries.js. Run "npm run api" and commit it.');
  process.exitCode = 1;
}
