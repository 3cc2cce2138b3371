// Builds a real Next app for production, with Sentry's own build step.

import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { test } from 'node:test';
import { environment, play, summary } from './server.js';

const NEXT = join(import.meta.dirname, 'node_modules/next/dist/bin/next');
const COMMAND = [NEXT, 'start', 'next-app', '-H', '127.0.0.1', '-p', '0'];
const PATHS = ['/orders/7', '/api/pay', '/api/refund', '/api/postponed', '/api/flush'];

execFileSync(process.execPath, [NEXT, 'build', 'next-app'], {
  cwd: import.meta.dirname,
  env: environment(join(import.meta.dirname, '.tmp')),
});
const plain = summary(await play(COMMAND, 'plain', PATHS), 'abcdef'.repeat(3));

test('the SDK alone reports three failures', () => {
  assert.deepEqual(plain.statuses, [500, 200, 500, 200, 200]);
  assert.deepEqual(
    plain.errors.map(({ titles }) => titles.at(-1)),
    ['Error: Page failed', 'Error: Payment failed', 'Error: Route failed'],
  );
});

for (const form of ['sentryIntegration()', 'sentry(Sentry)', 'sentry(Sentry, options)']) {
  test(`${form} sends the same, masked`, async () => {
    assert.deepEqual(summary(await play(COMMAND, form, PATHS)), plain);
  });
}
