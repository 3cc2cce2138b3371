import fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import { capture, flush } from '../src/index.js';
import { createLimiter } from '../src/pipeline/limit/limiter.js';
import { withFrames } from './errors.js';
import { CRASH, messages, occurrences, startReporter } from './rig.js';

const at = (place, message = 'x', options) =>
  withFrames(new Error(message, options), `${place} (/app/${place}.js:1:1)`);

function groupsOf(errors, options) {
  const { reports } = startReporter({ rateLimit: false, ...options });
  for (const error of errors) capture(error);
  return new Set(reports.map(({ group }) => group)).size;
}

describe('groups', () => {
  test('ids in messages make no new group, with frames or without', () => {
    expect(groupsOf([at('a', 'order 1 of "ada"'), at('a', 'order 2 of "bob"')])).toBe(1);
    expect(groupsOf(['job 4f9a failed for "ada"', 'job 77e1 failed for "bob"'])).toBe(1);
    expect(groupsOf(['job failed', 'disk full'])).toBe(2);
  });

  test('one wrapper over two unrelated causes makes two', () => {
    const refused = (code) =>
      withFrames(Object.assign(new Error('x'), { code }), 'connect (node:net:1:1)');
    expect(groupsOf([at('a'), at('b')].map((cause) => at('wrapper', 'x', { cause })))).toBe(2);
    expect(
      groupsOf(
        [refused('ECONNREFUSED'), refused('ENOTFOUND')].map((cause) =>
          at('wrapper', 'x', { cause }),
        ),
      ),
    ).toBe(2);
  });

  test("a dependency's frames count as the app's do, since a bundle does not tell them apart", () => {
    const through = (library, caller) =>
      withFrames(
        new Error('x'),
        `${library} (/app/node_modules/db/a.js:1:1)`,
        `${caller} (/app/a.js:1:1)`,
      );
    expect(groupsOf([through('read', 'load'), through('write', 'load')])).toBe(2);
    expect(groupsOf([through('read', 'load'), through('read', 'save')])).toBe(2);
  });

  test('a stack overflow is one group, whichever function is on top', () => {
    const ping = () => pong() + 1;
    const pong = () => ping() + 1;
    const overflow = (start) => {
      try {
        start();
      } catch (error) {
        return error;
      }
    };
    const errors = [overflow(ping), overflow(pong), overflow(() => ping()), overflow(() => pong())];
    expect(new Set(errors.map(({ stack }) => stack.split('\n')[1])).size).toBeGreaterThan(1);
    expect(groupsOf(errors)).toBe(1);
  });

  test('groupBy overrides the default, and a fingerprint overrides both', () => {
    const { reports } = startReporter({ groupBy: ({ tags }) => tags.tenant });
    capture(at('a'), { tags: { tenant: 'acme' } });
    capture(at('b'), { tags: { tenant: 'acme' } });
    capture(at('a'), { tags: { tenant: 'acme' }, fingerprint: 'own' });
    capture(at('a'));
    expect(reports.map(({ fingerprint }) => fingerprint)).toEqual([
      ['acme'],
      ['acme'],
      ['own'],
      undefined,
    ]);
    expect(reports.map(({ group }) => group === reports[0].group)).toEqual([
      true,
      true,
      false,
      false,
    ]);
  });
});

describe('a flood', () => {
  test('two errors that alternate 10,000 times give a few reports with true counts, and a new one gets through', async () => {
    const { reports } = startReporter();
    const ids = Array.from({ length: 10_000 }, (_, id) =>
      capture(at(id % 2 ? 'odd' : 'even', `order ${id}`)),
    );
    capture(at('fresh', 'new'));
    expect(messages(reports).at(-1)).toBe('new');

    await flush();
    expect(reports.length).toBeLessThanOrEqual(2 * 30 + 1);
    expect(occurrences(reports)).toBe(10_001);
    expect(reports.map(({ id }) => id)).toEqual(expect.arrayContaining([...new Set(ids)]));
  });

  test('the count goes out by itself when the window ends, and the group may send again', () => {
    const { reports } = startReporter({ rateLimit: { max: 1, windowMs: 1000 } });
    for (let repeat = 0; repeat < 4; repeat++) capture(at('a'));
    vi.advanceTimersByTime(1000);
    capture(at('a'));
    expect(reports.map((report) => report.occurrences)).toEqual([1, 3, 1]);
  });

  test('a crash always gets through, and an unhandled error is not counted under handled ones', () => {
    const { reports } = startReporter({ rateLimit: { max: 1 } });
    for (const options of [{}, {}, { handled: false }, CRASH, CRASH]) capture(at('a'), options);
    expect(reports.map(({ level, handled }) => `${level} ${handled}`)).toEqual([
      'error true',
      'error false',
      'fatal false',
      'fatal false',
    ]);
  });

  test('what beforeReport drops spends none of the limit', async () => {
    const { reports } = startReporter({
      rateLimit: { max: 1 },
      beforeReport: ({ links }) => (links[0].message === 'drop' ? null : undefined),
    });
    for (const message of ['drop', 'drop', 'keep', 'keep', 'drop']) capture(at('a', message));
    await flush();
    expect([messages(reports), occurrences(reports)]).toEqual([['keep', 'keep'], 2]);
  });

  test('more groups than are remembered lose no count', () => {
    const { reports } = startReporter({ rateLimit: { max: 1 } });
    for (let group = 0; group < 2000; group++)
      for (let repeat = 0; repeat < 3; repeat++) capture(at(`f${group}`));
    // 500 groups are remembered, each with two repeats waiting.
    expect(occurrences(reports)).toBe(6000 - 1000);
    void flush();
    expect(occurrences(reports)).toBe(6000);
  });

  test('in any order of offers, waits and flushes, the counts add up for each group', () => {
    vi.useFakeTimers();
    const step = fc.oneof(
      { weight: 6, arbitrary: fc.constantFrom('a', 'b', 'c') },
      fc.nat(150),
      fc.constant(null),
    );
    fc.assert(
      fc.property(
        fc.array(step, { maxLength: 200, size: 'max' }),
        fc.integer({ min: 1, max: 4 }),
        (steps, max) => {
          const unsent = { a: 0, b: 0, c: 0 };
          const limiter = createLimiter(
            { max, windowMs: 100 },
            { send: (key, count) => (unsent[key] -= count.occurrences) },
          );
          for (const next of [...steps, null]) {
            if (next === null) limiter.flush();
            else if (typeof next === 'number') vi.advanceTimersByTime(next);
            else {
              unsent[next]++;
              const keys = { site: next, kind: next, variant: next, exact: next };
              limiter.offer({ ...keys, title: () => next }, () => next);
            }
          }
          expect(unsent).toEqual({ a: 0, b: 0, c: 0 });
        },
      ),
    );
    vi.useRealTimers();
  });
});
