import assert from 'node:assert/strict';
import { test } from 'node:test';
import { play, summary } from './server.js';

const COMMAND = ['--import', './nest-app/instrument.js', 'nest-app/main.js'];
const PATHS = ['/thrown', '/handled', '/both', '/missing', '/flush'];

const plain = summary(await play(COMMAND, 'plain', PATHS), 'abcdef'.repeat(3));

test('the SDK alone reports three failures', () => {
  assert.deepEqual(plain.statuses, [500, 200, 500, 404, 200]);
  assert.deepEqual(plain.sessions, { crashed: 2, errored: 1 });
  assert.deepEqual(
    plain.errors.map(({ transaction }) => transaction),
    ['GET /thrown', 'GET /handled', 'GET /both'],
  );
});

for (const form of ['sentryIntegration()', 'sentry(Sentry)', 'sentry(Sentry, options)']) {
  test(`${form} sends the same, masked`, async () => {
    assert.deepEqual(summary(await play(COMMAND, form, PATHS)), plain);
  });
}
