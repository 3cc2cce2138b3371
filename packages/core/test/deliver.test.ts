import { describe, expect, test, vi } from 'vitest';
import { capture, flush } from '../src/index.js';
import { outcomeOfAnswer } from '../src/pipeline/deliver/retry.js';
import { CRASH, after, messages, recorder, startReporter } from './rig.js';

const never = () => new Promise(() => {});
const inTurn =
  (...answers) =>
  () =>
    answers.shift() ?? 'delivered';
const slowly = (ms, answer) => () => new Promise((resolve) => setTimeout(resolve, ms, answer));

test('200 distinct errors in one tick all arrive, 16 at a time', async () => {
  const adapter = recorder(slowly(10));
  startReporter({ adapters: [adapter] });
  const ids = Array.from({ length: 200 }, (_, kind) =>
    capture(new Error('x'), { fingerprint: `kind ${kind}` }),
  );
  expect(adapter.attempts).toHaveLength(16);
  expect(await after(200, flush())).toBe(true);
  expect(adapter.attempts.map(({ id }) => id)).toEqual(ids);
});

test('a crash goes ahead of the queue', () => {
  const adapter = recorder(never);
  startReporter({ adapters: [adapter], rateLimit: false });
  for (let count = 0; count < 30; count++) capture(new Error('waiting'));
  capture(new Error('crash'), CRASH);
  expect(messages(adapter.attempts).slice(15)).toEqual(['waiting', 'crash']);
});

test.each([
  ['hangs', never, 1],
  [
    'throws',
    () => {
      throw new Error('bug');
    },
    1,
  ],
  ['rejects', () => Promise.reject(new Error('bug')), 1],
  ['captures', () => capture(new Error('from the adapter')) && 'retry', 2],
])(
  'an adapter that %s holds no other back, and causes no loop',
  async (_, answer, warningCount) => {
    vi.spyOn(console, 'error').mockImplementation(() => {});
    const [broken, sound] = [recorder(answer), recorder()];
    const { warnings } = startReporter({ adapters: [broken, sound] });
    capture(new Error('a'));
    capture(new Error('b'));
    expect(await after(2000, flush())).toBe(false);
    expect([messages(sound.attempts), warnings.length]).toEqual([['a', 'b'], warningCount]);
    expect(broken.attempts.length).toBeLessThan(12);
  },
);

test('an adapter whose every method throws gives one warning', async () => {
  const fail = () => {
    throw new Error('bug');
  };
  const { warnings, close } = startReporter({
    adapters: [{ name: 'bad', start: fail, context: fail, send: fail, stop: fail }],
  });
  capture(new Error('a'));
  await after(2000, close());
  expect(warnings).toEqual([expect.stringContaining('the bad adapter threw')]);
});

test('the context of the moment of capture goes with every attempt', async () => {
  let request = 'first';
  const seen = [];
  const answer = inTurn('retry');
  startReporter({
    adapters: [
      recorder((_, context) => (seen.push(context), answer()), { context: () => request }),
    ],
  });
  capture(new Error('x'));
  request = 'second';
  await vi.advanceTimersByTimeAsync(500);
  expect(seen).toEqual(['first', 'first']);
});

describe('retries', () => {
  test('they back off, up to half a minute, under one id', async () => {
    const times = [];
    const adapter = recorder(() => (times.push(Date.now()), 'retry'));
    startReporter({ adapters: [adapter] });
    capture(new Error('x'));
    await vi.advanceTimersByTimeAsync(1_000_000);
    times.slice(1).forEach((time, index) => {
      const ceiling = Math.min(500 * 2 ** index, 30_000);
      expect(time - times[index]).toBeGreaterThanOrEqual(ceiling / 2);
      expect(time - times[index]).toBeLessThanOrEqual(ceiling);
    });
    expect([times.length > 12, new Set(adapter.attempts.map(({ id }) => id)).size]).toEqual([
      true,
      1,
    ]);
  });

  test('Retry-After holds back every report, also from a flush', async () => {
    const adapter = recorder(inTurn({ retryAfterMs: 5000 }));
    startReporter({ adapters: [adapter] });
    capture(new Error('a'));
    capture(new Error('b'), CRASH);
    expect(await after(4999, flush())).toBe(false);
    expect(adapter.attempts).toHaveLength(1);
    await vi.advanceTimersByTimeAsync(1);
    expect(messages(adapter.attempts).sort()).toEqual(['a', 'a', 'b']);
  });

  test('a refused report is settled, with one warning', async () => {
    const adapter = recorder(() => 'refused');
    const { warnings } = startReporter({ adapters: [adapter] });
    capture(new Error('x'));
    expect(await after(60_000, flush())).toBe(true);
    expect([adapter.attempts.length, warnings.length]).toEqual([1, 1]);
  });

  test('a send that hangs is tried again, and one that succeeds late is not', async () => {
    const [hung, late] = [recorder(never), recorder(slowly(20_000, 'delivered'))];
    startReporter({ adapters: [hung, late] });
    capture(new Error('x'));
    await vi.advanceTimersByTimeAsync(41_000);
    expect([hung.attempts.length, late.attempts.length]).toEqual([2, 1]);
  });

  test.each([
    [200, undefined, 'delivered'],
    [400, undefined, 'refused'],
    [413, '5', 'refused'],
    [408, undefined, 'retry'],
    [500, null, 'retry'],
    [undefined, undefined, 'retry'],
    [429, '3', { retryAfterMs: 3000 }],
    [503, 'Thu, 01 Jan 1970 00:00:09 GMT', { retryAfterMs: 9000 }],
    [429, 'soon', 'retry'],
  ])('status %s with Retry-After %s means %j', (status, retryAfter, outcome) => {
    vi.spyOn(Date, 'now').mockReturnValue(0);
    expect(outcomeOfAnswer(status, retryAfter)).toEqual(outcome);
  });
});

describe('flush', () => {
  test('it waits for the reports so far, and not for later ones', async () => {
    startReporter({
      adapters: [recorder(({ links }) => (links[0].message === 'later' ? never() : slowly(10)()))],
    });
    capture(new Error('earlier'));
    const flushed = flush();
    capture(new Error('later'));
    expect(await after(10, flushed)).toBe(true);
  });

  test('it ends a back-off', async () => {
    startReporter({ adapters: [recorder(inTurn('retry'))] });
    capture(new Error('x'));
    expect(await flush(0)).toBe(true);
  });

  test('it is false for a report that close gave up on', async () => {
    const { close } = startReporter({ adapters: [recorder(never)] });
    capture(new Error('x'));
    expect(await after(2000, Promise.all([flush(60_000), close()]))).toEqual([false, false]);
  });
});

test('with the vendor down, memory holds 2,000 reports, drops the oldest handled ones and says so', async () => {
  let isUp = false;
  const adapter = recorder(() => (isUp ? 'delivered' : 'retry'));
  const { warnings } = startReporter({ adapters: [adapter], rateLimit: false });
  capture('crash', CRASH);
  const flushed = (capture('0'), flush(60_000));
  for (let count = 1; count < 2100; count++) capture(`${count}`);
  isUp = true;
  adapter.attempts.length = 0;
  await flush();
  expect(new Set(messages(adapter.attempts))).toEqual(
    new Set(['crash', ...Array.from({ length: 1999 }, (_, index) => `${index + 101}`)]),
  );
  expect([await flushed, warnings]).toEqual([
    false,
    [
      expect.stringContaining('have not reached recorder'),
      expect.stringContaining('oldest handled ones are dropped'),
    ],
  ]);
});
