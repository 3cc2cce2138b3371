// The peers of the transform come from the root, as does Vite, which stands for a large real app.

import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { awaitTraces } from 'causeline/plugin';
import { build } from 'esbuild';
import { inChild } from '../child.js';

const root = join(import.meta.dirname, '../..');
const PRELOAD = ['--import', import.meta.resolve('causeline/await-traces')];

/** The same script, with the preload and without. */
const sides = (script, ...args) => ({
  ours: () => inChild(script, args, PRELOAD),
  peer: () => inChild(script, args),
  peerName: 'untransformed',
});

/** The bytes of an entry's own code, minified and then gzipped. Its dependencies are left out. */
async function bytesOf(entry, plugins) {
  const { outputFiles } = await build({
    entryPoints: [join(root, entry)],
    bundle: true,
    packages: 'external',
    platform: 'node',
    minify: true,
    format: 'esm',
    write: false,
    logLevel: 'error',
    plugins,
  });
  const { contents } = outputFiles[0];
  return [contents.length, gzipSync(contents, { level: 9 }).length];
}

const size = (name, entry) => ({
  name: `bytes added to ${name}`,
  async measure() {
    const plain = await bytesOf(entry, []);
    const traced = await bytesOf(entry, [awaitTraces.esbuild({ include: 'vite' })]);
    return ['minified', 'gzipped'].map(
      (how, index) => `${traced[index] - plain[index]} to ${plain[index]}, ${how}`,
    );
  },
});

export default [
  { name: 'CPU for a successful await', unit: 'ns', limit: 1.05, ...sides('awaits.js', 'bare') },
  {
    name: 'CPU for an awaited call that awaits',
    unit: 'ns',
    limit: 1.05,
    ...sides('awaits.js', 'calls'),
  },
  {
    name: 'CPU for a rejection through two functions',
    unit: 'ns',
    ...sides('awaits.js', 'failures', '20000'),
  },
  { name: 'CPU to start an app of one small file, cold', unit: 'ms', ...sides('load.js') },
  size('the example to-do app', 'examples/todo/main.jsx'),
  size('Vite', 'node_modules/vite/dist/node/index.js'),
];
