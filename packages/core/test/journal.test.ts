import { expect, test, vi } from 'vitest';
import { after, memoryStore, startReporter } from './rig.js';

function startWith(send, options = {}) {
  const store = { ...memoryStore(), location: '/var/outbox' };
  return startReporter(
    { adapters: [{ name: 'hook', send }], ...options },
    { openStore: () => store },
  );
}

test('one failure is not told, and a failed retry is, once for each cause', async () => {
  let status = 503;
  const { capture, warnings } = startWith((_, __, explain) => (explain({ status }), 'retry'));
  capture('a');
  capture('b');
  expect(warnings).toEqual([]);
  await vi.advanceTimersByTimeAsync(10_000);
  status = 429;
  await vi.advanceTimersByTimeAsync(60_000);
  expect(warnings).toEqual([
    "Causeline: reports have not reached hook: status 503. Check the server's health. They wait in /var/outbox.",
    'Causeline: reports have not reached hook: status 429. Check your quota and rate limits. They wait in /var/outbox.',
  ]);
});

test("an adapter's reason is masked, and kept to one line", async () => {
  const reason = 'no\nroute to https://app:hunter2@errors.test';
  const { capture, flush, warnings } = startWith((_, __, explain) => {
    explain({ reason, advice: 'Ask the network team' });
    return new Promise(() => {});
  });
  capture('a');
  await after(2000, flush());
  expect(warnings).toEqual([
    expect.stringContaining(
      'no\\nroute to https://app:[redacted]@errors.test. Ask the network team.',
    ),
  ]);
});

test.each([
  [true, '', ['captured', 'failed', 'stored', 'sent']],
  [undefined, '1', ['captured', 'failed', 'stored', 'sent']],
  [false, '1', []],
  [undefined, '0', []],
])('debug: %s with CAUSELINE_DEBUG=%s prints %j', async (debug, variable, decisions) => {
  const print = vi.spyOn(console, 'error').mockImplementation(() => {});
  vi.stubEnv('CAUSELINE_DEBUG', variable);
  const answers = ['retry'];
  const { capture } = startWith(() => answers.shift(), { debug });
  const id = capture('a');
  vi.unstubAllEnvs();
  await vi.advanceTimersByTimeAsync(1000);
  expect(print.mock.calls.map(([line]) => line.split(' ').slice(2, 4))).toEqual(
    decisions.map((decision) => [decision, id]),
  );
});
