import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { createLimiter } from '../src/pipeline/limit/limiter.js';
import { withFrames } from './errors.js';
import { after, memoryStore, occurrences, recorder, startReporter } from './rig.js';

function startOn(answer) {
  const texts = new Map();
  const store = memoryStore(texts);
  const write = vi.spyOn(store, 'write');
  const adapter = recorder(answer);
  const started = startReporter({ adapters: [adapter] }, { openStore: () => store });
  const stored = () => [...texts.values()].map((text) => JSON.parse(text).report);
  const flood = (count, fingerprint = 'a') => {
    for (let index = 0; index < count; index++)
      started.capture(withFrames(new Error('x'), 'pay (/app/pay.js:1:1)'), { fingerprint });
  };
  return { ...started, adapter, write, stored, flood };
}

test('a count is stored within a second, and removed once its report has arrived', async () => {
  const { flood, flush, stored, adapter } = startOn();
  flood(100);
  await vi.advanceTimersByTimeAsync(1000);
  const [held] = stored();
  expect([stored().length, held.occurrences]).toEqual([1, 95]);

  flood(1);
  await after(60_000, flush());
  expect([adapter.attempts.at(-1).id, occurrences(adapter.attempts), stored()]).toEqual([
    held.id,
    101,
    [],
  ]);
});

test('the stored count is the final one from the moment that it is sent', () => {
  const { flood, flush, stored } = startOn(
    (report) => report.occurrences > 1 && new Promise(() => {}),
  );
  flood(10);
  vi.advanceTimersByTime(1000);
  flood(10);
  void flush();
  expect(stored().map((report) => report.occurrences)).toEqual([15]);
});

test('a flood that lets no timer run is stored all the same', () => {
  const { flood, stored } = startOn();
  flood(10);
  vi.setSystemTime(Date.now() + 1000);
  flood(1);
  expect(occurrences(stored())).toBe(6);
});

test.each([
  [1, 20],
  [120, 1000],
])('ten seconds of flood in %i groups cost %i writes, and a quiet count none', (groups, writes) => {
  const { flood, write, stored } = startOn();
  for (let group = 0; group < groups; group++) flood(5, `${group}`);
  for (let step = 0; step < 20; step++) {
    for (let group = 0; group < groups; group++) flood(2, `${group}`);
    vi.advanceTimersByTime(500);
  }
  expect(write).toHaveBeenCalledTimes(writes);
  vi.advanceTimersByTime(2000);
  write.mockClear();
  vi.advanceTimersByTime(20_000);
  expect([write.mock.calls.length, occurrences(stored())]).toEqual([0, groups * 40]);
});

test('after any quiet second, what is sent and what is saved add up to what happened', () => {
  vi.useFakeTimers();
  const step = fc.oneof(fc.constantFrom('a', 'b', 'flush'), fc.integer({ min: 1, max: 900 }));
  fc.assert(
    fc.property(fc.array(step, { size: 'large' }), (steps) => {
      const [sent, saved] = [new Map(), new Map()];
      const limiter = createLimiter(
        { max: 1, windowMs: 3000 },
        {
          send: (item, count) => (sent.set(item, count.occurrences), saved.delete(item)),
          save: (item, count) => saved.set(item, count.occurrences),
        },
      );
      for (const one of steps) {
        if (typeof one === 'number') vi.advanceTimersByTime(one);
        else if (one === 'flush') limiter.flush();
        else
          limiter.offer(
            { site: one, kind: one, variant: one, exact: one, title: String },
            () => ({}),
          );
      }
      vi.advanceTimersByTime(1000);
      const total = [...sent.values(), ...saved.values()].reduce((sum, count) => sum + count, 0);
      expect(total).toBe(steps.filter((one) => one === 'a' || one === 'b').length);
    }),
  );
  vi.useRealTimers();
});
