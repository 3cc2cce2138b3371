import assert from 'node:assert/strict';
import { basename, join } from 'node:path';
import { test } from 'node:test';
import { promisify } from 'node:util';
import * as esbuild from 'esbuild';
import * as vite from 'vite';
import webpack from 'webpack';
import { createApp } from './app.js';

// The app imports the package, and one of its dependencies requires it.
const FILES = {
  'main.mjs': "import { init } from 'causeline'; import './dependency.cjs'; init();",
  'dependency.cjs': "require('causeline').capture('x');",
};

/** Each gives the paths of the modules in a bundle. */
const withWebpack = (target) => async (context) => {
  const stats = await promisify(webpack)({
    context,
    target,
    entry: './main.mjs',
    mode: 'development',
    output: { path: context },
  });
  assert.deepEqual(stats.compilation.errors, []);
  return [...stats.compilation.modules].map(({ resource }) => resource);
};
const withEsbuild = (platform) => async (absWorkingDir) => {
  const { metafile } = await esbuild.build({
    absWorkingDir,
    platform,
    entryPoints: ['main.mjs'],
    bundle: true,
    write: false,
    metafile: true,
  });
  return Object.keys(metafile.inputs);
};
async function withVite(root) {
  const build = { write: false, rollupOptions: { input: join(root, 'main.mjs') } };
  return (await vite.build({ root, build, logLevel: 'error' })).output[0].moduleIds;
}

for (const [name, bundle, host] of [
  ["webpack's web target", withWebpack('web'), 'browser'],
  ["webpack's electron-renderer target", withWebpack('electron-renderer'), 'browser'],
  ["webpack's electron-main target", withWebpack('electron-main'), 'node'],
  ["webpack's node target", withWebpack('node'), 'node'],
  ["esbuild's browser platform", withEsbuild('browser'), 'browser'],
  ["esbuild's node platform", withEsbuild('node'), 'node'],
  ['Vite', withVite, 'browser'],
]) {
  await test(`${name} gets the ${host} host, once`, async (t) => {
    const paths = await bundle(createApp(t, FILES).folder);
    // A file from outside `modules` would be a second copy.
    const hosts = paths.flatMap(
      (path) =>
        /causeline\/dist\/(?:modules\/hosts\/(.*)\/src\/init\.js|(?!modules\/).*)/
          .exec(path)
          ?.slice(1) ?? [],
    );
    assert.deepEqual(hosts, [host]);
    const variants = paths.filter((path) => /print-early/.test(path)).map((path) => basename(path));
    // The second is the reporter's own, from `scripts/private-copies.js`.
    const ending = host === 'browser' ? 'page.js' : 'js';
    assert.deepEqual(variants.sort(), [`print-early.${ending}`, `print-early.private.${ending}`]);
  });
}
