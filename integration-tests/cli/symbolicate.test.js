import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { awaitTraces } from 'causeline/plugin';
import { build } from 'esbuild';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { PROJECT } from '../support/app.js';

const BIN = join(PROJECT, 'node_modules/causeline/dist/cli.js');

const CART = `const query = (): Promise<void> =>
  new Promise((_resolve, reject) => setTimeout(function onClose() { reject(new Error('Closed')); }));

export class Cart {
  async load(): Promise<void> {
    await query();
  }
}

export const checkout = async (): Promise<void> => {
  try {
    await new Cart().load();
  } catch (cause) {
    throw new Error('Checkout failed', { cause });
  }
};`;

const MAIN = `import { inspect } from 'node:util';
import { chainCauses, formatError, serializeError } from 'causeline';
import { checkout } from './cart.js';

checkout().catch((error) => console.log(JSON.stringify({
  chained: chainCauses(error),
  formatted: formatError(error),
  serialized: JSON.stringify(serializeError(error)),
  inspected: inspect(error),
})));`;

const ROOT_CAUSE = 'onClose (src/cart.ts:2:76)';
const AWAITS = ['Cart.load (src/cart.ts:6:5)', 'checkout (src/cart.ts:12:5)'];
const WRAPPER = 'checkout (src/cart.ts:14:11)';

mkdirSync(join(PROJECT, '.tmp'), { recursive: true });
const cwd = mkdtempSync(join(PROJECT, '.tmp/symbolicate-'));
afterAll(() => rmSync(cwd, { recursive: true }));

const node = (args, input) => spawnSync(process.execPath, args, { cwd, input, encoding: 'utf8' });
const symbolicate = (input, ...args) => node([BIN, 'symbolicate', ...args], input);
const framesIn = ({ stdout }) => stdout.match(/\S+ \(src\/cart\.ts:[\d:]+\)/g);

const bundle = (outdir, options) =>
  build({
    entryPoints: [join(cwd, 'src/main.js')],
    outdir: join(cwd, outdir),
    bundle: true,
    minify: true,
    sourcemap: true,
    format: 'esm',
    platform: 'node',
    external: ['causeline'],
    plugins: [awaitTraces.esbuild()],
    ...options,
  });

let stacks;
beforeAll(async () => {
  mkdirSync(join(cwd, 'src'));
  writeFileSync(join(cwd, 'src/cart.ts'), CART);
  writeFileSync(join(cwd, 'src/main.js'), MAIN);
  await bundle('dist/assets');
  stacks = JSON.parse(node(['dist/assets/main.js']).stdout);
});

test.each([
  ['chained', [ROOT_CAUSE, ...AWAITS, WRAPPER]],
  ['formatted', [WRAPPER, ROOT_CAUSE, ...AWAITS]],
  ['serialized', [WRAPPER, ROOT_CAUSE, ...AWAITS]],
  ['inspected', [WRAPPER, ROOT_CAUSE]],
])("a %s error gets its source's files, lines and names", (form, frames) => {
  const result = symbolicate(stacks[form], '--maps', 'dist');

  expect([result.status, framesIn(result)]).toEqual([0, frames]);
  expect(result.stdout).toMatch(/Error: Checkout failed/);
  expect(result.stdout).not.toMatch(/main\.js:1:|There is no/);
});

test.each([
  ['inline', { sourcemap: 'inline' }],
  ['bare', { sourcemap: 'external', sourcesContent: false }],
])('an %s map serves too, for a file from PowerShell', async (folder, options) => {
  await bundle(folder, options);
  writeFileSync(join(cwd, 'stack.txt'), `\ufeff${stacks.chained}`, 'utf16le');

  const result = symbolicate('', 'stack.txt', '--maps', folder);
  expect(framesIn(result)).toEqual([ROOT_CAUSE, ...AWAITS, WRAPPER]);
});

test('frames with no map stay, and one line for each script says why', () => {
  for (const copy of ['a', 'b'])
    cpSync(join(cwd, 'dist/assets'), join(cwd, 'maps', copy), { recursive: true });
  writeFileSync(join(cwd, 'maps/torn.js.map'), '{}');
  const stack = ['vendor.js:1:2', 'vendor.js:1:9', 'main.js:1:2', 'a/main.js:900:1', 'torn.js:1:2']
    .map((place) => `t@https://shop.test/${place}`)
    .join('\n');

  expect(symbolicate(stack, '--maps', 'maps').stdout).toBe(`${stack}

There is no vendor.js.map in maps.
Both a/main.js.map and b/main.js.map could be for main.js. Name a narrower folder.
maps/a/main.js.map lacks some of these positions. It may be from another build.
The map of torn.js cannot be read: It has no mappings.
`);
});

test.each([
  [[], 'name the folder'],
  [['--maps', 'gone'], 'no folder gone'],
  [['gone.txt', '--maps', 'dist'], 'cannot read the file gone.txt'],
  [['--maps', 'dist'], 'no frame'],
])('%j is a usage error', (args, message) => {
  expect(symbolicate('Error: Closed', ...args)).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringContaining(message),
  });
});
