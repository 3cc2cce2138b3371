// The generator's tables are held to the SDK, so that an update cannot bring something that is never run.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { PROJECT } from '../../../support/app.js';
import { DIFFERENCES } from '../differences.js';
import { lacks } from './covers.js';
import { INTEGRATIONS, NOT_RUN } from './integrations.js';
import { INTENDED } from './intended.js';
import { FUNCTIONS } from './options.js';

const DECLARATIONS = [
  'core/build/types/types/options.d.ts',
  'node/build/types/types.d.ts',
  'browser/build/npm/types/client.d.ts',
];

test.each([
  ['node', '@sentry/node'],
  ['page', '@sentry/browser'],
])('each integration for a %s is run, or listed with a reason', async (runtime, sdk) => {
  const exported = Object.keys(await import(sdk)).flatMap(
    (name) => /^([a-z]\w*)Integration$/.exec(name)?.[1] ?? [],
  );
  const listed = [INTEGRATIONS, NOT_RUN].flatMap((table) => Object.keys(table[runtime]));
  expect(listed.sort()).toEqual(exported.sort());
});

test('each option that takes a function is run', () => {
  const text = DECLARATIONS.map(
    (file) => readFileSync(join(PROJECT, 'node_modules/@sentry', file), 'utf8').split(' class ')[0],
  ).join('\n');
  const declared = text.matchAll(/^ {4}(\w+)\??(?:\(|:.*(?:=>|Callback|Parser))/gm);
  expect(new Set([...declared].map(([, name]) => name))).toEqual(new Set(Object.keys(FUNCTIONS)));
});

test('each difference that is let pass is one that the manual lists', () => {
  expect(Object.keys(DIFFERENCES)).toEqual(expect.arrayContaining(Object.keys(INTENDED)));
});

test.each([
  [{ tags: { a: 1 } }, { tags: { a: 1, b: 2 } }, []],
  [{ tags: { a: 1 } }, { tags: {} }, ['tags.a']],
  [{ message: 'pin=12 is wrong' }, { message: 'pin=[redacted] is wrong' }, []],
  [{ message: 'pin=12 is wrong' }, { message: 'pin=[redacted]!' }, ['message']],
  [{ cookies: { sid: '1' } }, { cookies: '[redacted]' }, ['cookies']],
  [{ breadcrumbs: [1, 2] }, { breadcrumbs: [1, 3, 2] }, []],
  [{ breadcrumbs: [1, 2] }, { breadcrumbs: [2, 1] }, ['breadcrumbs']],
  [{ fingerprint: ['a'] }, { fingerprint: ['a', 'b'] }, ['fingerprint']],
  [{ timestamp: 1 }, {}, ['timestamp']],
])('of %j, the comparison finds that %j lacks %j', (plain, ours, paths) => {
  expect(lacks(plain, ours, () => false).map(({ path }) => path)).toEqual(paths);
});
