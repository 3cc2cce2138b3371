import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import Metro from 'metro';
import { assertShop, folderWith, lineOf, node, through } from './shop.js';

const modules = join(import.meta.dirname, 'node_modules');
const platform = { linux: 'linux64-bin', darwin: 'osx-bin', win32: 'win64-bin' }[process.platform];
const HERMES = join(modules, 'hermes-engine-cli', platform, 'hermes');

const JEST_TEST = `import { writeFileSync } from 'node:fs';
import { serializeError } from 'causeline';
import { checkout, refund, review } from './cart.js';
import { ping } from 'clock';

// Jest refuses a factory that refers to a variable outside itself.
jest.mock('clock', () => ({ ping: async () => await 'pong' }), { virtual: true });

test('the shop fails', async () => {
  expect(await ping()).toBe('pong');
  const errors = await Promise.all([checkout, refund, review].map((run) => run().catch(serializeError)));
  writeFileSync('errors.json', JSON.stringify(errors));
});`;

for (const [name, targets, flags] of [
  ["today's Node, with coverage", { node: 'current' }, ['--coverage']],
  ['ES5', 'ie 11', []],
]) {
  await test(`Jest, compiling for ${name}`, () => {
    const babel = { presets: [['@babel/preset-env', { targets }]], plugins: ['causeline/babel'] };
    const folder = folderWith('jest', {
      'package.json': '{}',
      'babel.config.json': JSON.stringify(babel),
      'shop.spec.js': JEST_TEST,
    });

    const args = [join(modules, 'jest/bin/jest.js'), '--runInBand', '--no-cache', '--no-watchman'];
    const { status, stderr } = node(folder, [...args, ...flags]);

    assert.equal(status, 0, stderr);
    assertShop(JSON.parse(readFileSync(join(folder, 'errors.json'), 'utf8')));
  });
}

await test('a minified Metro bundle on Hermes, as text and as bytecode', async () => {
  const cwd = folderWith('metro', {
    'package.json': '{}',
    'babel.config.js': `module.exports = { presets: ['module:@react-native/babel-preset'], plugins: ['causeline/babel'] };`,
    'metro.config.js': `const { getDefaultConfig, mergeConfig } = require('@react-native/metro-config');
      module.exports = mergeConfig(getDefaultConfig(__dirname), {
        cacheStores: [], maxWorkers: 1, reporter: { update() {} },
        watchFolders: [${JSON.stringify(modules)}],
        serializer: { getModulesRunBeforeMainModule: () => [] },
        resolver: { useWatchman: false },
      });`,
    // Hermes 0.12, the newest that npm has as a program, has neither of these.
    'device.js': `globalThis.console = { log: print };
      Array.prototype.at ??= function (index) { return this[index < 0 ? this.length + index : index]; };`,
    'index.js': "import './device.js'; import './main.js';",
  });
  const { code, map } = await Metro.runBuild(await Metro.loadConfig({ cwd }), {
    entry: join(cwd, 'index.js'),
    platform: 'android',
    dev: false,
    minify: true,
    sourceMap: true,
  });
  writeFileSync(join(cwd, 'app.js'), code);
  const hermes = (...args) => execFileSync(HERMES, ['-w', ...args], { cwd, encoding: 'utf8' });

  assertShop(JSON.parse(hermes('app.js')), through(map));

  // A release build's frames are offsets, counted from 0, which its own map leads back to the bundle.
  hermes('-O', '-output-source-map', '-emit-binary', '-out', 'app.hbc', 'app.js');
  const { composeSourceMaps } = await import('metro-source-map');
  const maps = [map, readFileSync(join(cwd, 'app.hbc.map'), 'utf8')].map((text) =>
    JSON.parse(text),
  );
  const resolve = through(composeSourceMaps(maps), 0);
  const inBundle = (frame) => (frame.file === 'app.hbc' ? resolve(frame) : frame);
  assertShop(JSON.parse(hermes('app.hbc')), inBundle);

  writeFileSync(join(cwd, 'app.hbc.map'), JSON.stringify(composeSourceMaps(maps)));
  writeFileSync(join(cwd, 'errors.json'), hermes('app.hbc'));
  const cli = [join(modules, 'causeline/dist/cli.js'), 'symbolicate', 'errors.json', '--maps', '.'];
  const { stdout } = node(cwd, cli);
  for (const name of ['query', 'Cart.load', 'checkout', 'authorize', 'validate'])
    assert.match(stdout, new RegExp(` ${name} \\(\\S*${lineOf(name)}:`));
});
