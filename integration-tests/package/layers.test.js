import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { PROJECT } from '../support/app.js';

const root = join(PROJECT, '..');

/** Lints a few files with one of the project's configurations, and gives the rules that they break. */
function broken(config, files) {
  const folder = mkdtempSync(join(tmpdir(), 'causeline-lint-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  cpSync(join(root, config), join(folder, config));
  symlinkSync(join(root, 'node_modules'), join(folder, 'node_modules'));
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
  for (const [path, source] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, 'packages', path)), { recursive: true });
    writeFileSync(join(folder, 'packages', path), source);
  }
  const { stdout, status } = spawnSync(
    join(root, 'node_modules/.bin/oxlint'),
    ['-c', config, '-f', 'json', 'packages'],
    { cwd: folder },
  );
  return { status, rules: [...new Set(JSON.parse(stdout).diagnostics.map(({ code }) => code))] };
}

const importing = (specifier, name = 'A') =>
  `import type { B } from '${specifier}'; export type ${name} = B;`;

test('a cycle of type imports fails the linter', () => {
  const files = {
    'core/src/chain/a.ts': importing('./b.js'),
    'core/src/chain/b.ts': "import type { A } from './a.js'; export type B = A[];",
  };
  expect(broken('.oxlintrc.json', files)).toEqual({ status: 1, rules: ['import(no-cycle)'] });
});

test('a pattern that takes quadratic time fails the linter', () => {
  expect(broken('.oxlintrc.json', { 'core/src/a.ts': 'export const A = /[^"]+"/g;' })).toEqual({
    status: 1,
    rules: ['regexp(no-super-linear-move)'],
  });
});

test.each([
  ['core/src/model/a.ts', '../chain/walk.js'],
  ['core/src/traceable/a.ts', '../chain/walk.js'],
  ['core/src/chain/fields/a.ts', '../../pipeline/build/build.js'],
  ['core/src/pipeline/outbox/a.ts', '../deliver/queue.js'],
  ['core/src/pipeline/limit/a.ts', '../pipeline.js'],
  ['core/src/pipeline/a.ts', '../reporter/options.js'],
  ['core/src/base/a.ts', '../index.js'],
  ['core/src/chain/a.ts', '@causeline/result'],
  ['adapters/otel/src/a.ts', '@causeline/core/for-hosts'],
  ['adapters/otel/src/a.ts', '@causeline/node'],
  ['adapters/otel/src/a.ts', '../../../core/src/global/shared.js'],
  ['hosts/node/src/a.ts', '@causeline/sentry'],
  ['companions/result/src/a.ts', '@causeline/command'],
])('%s may not import %s', (path, specifier) => {
  expect(broken('oxlint.layers.js', { [path]: importing(specifier) })).toEqual({
    status: 1,
    rules: ['eslint(no-restricted-imports)'],
  });
});

test('an import down the layers passes', () => {
  const files = { 'core/src/pipeline/deliver/a.ts': importing('../outbox/outbox.js') };
  expect(broken('oxlint.layers.js', files)).toEqual({ status: 0, rules: [] });
});
