import { describe, expect, test, vi } from 'vitest';
import { capture, flush } from '../src/index.js';
import v1 from './fixtures/back-off-v1.json';
import { CRASH, after, memoryStore, messages, recorder, startReporter } from './rig.js';

const BEGAN = v1.until - v1.delayMs;
const never = () => new Promise(() => {});
const pass = (ms) => vi.advanceTimersByTimeAsync(ms);
const captureMany = (count) =>
  Array.from({ length: count }, (_, kind) => capture(`${kind}`, { fingerprint: `${kind}` }));

/** A vendor that answers after 10 ms, with whatever its `answer` is by then. */
function vendor(answer) {
  const arrived = [];
  const adapter = recorder(async (report) => {
    await new Promise((resolve) => setTimeout(resolve, 10));
    const outcome = adapter.answer?.call ? adapter.answer(report) : adapter.answer;
    if (outcome === 'delivered') arrived.push(report);
    return outcome;
  });
  return Object.assign(adapter, { answer, arrived });
}

describe('while a vendor is down,', () => {
  test.each([20, 500])(
    '%i reports cost a few probes, and then all leave at once',
    async (count) => {
      const adapter = vendor('retry');
      startReporter({ adapters: [adapter] });
      for (let kind = 0; kind < count; kind++) {
        capture('x', { fingerprint: `${kind}` });
        await pass(15_000 / count);
      }
      expect(adapter.attempts.length).toBeLessThan(10);

      adapter.answer = 'delivered';
      while (adapter.arrived.length === 0) await pass(100);
      await pass(500);
      expect(adapter.arrived).toHaveLength(count);
    },
  );

  test('one probe is in flight at a time', async () => {
    let [open, most] = [0, 0];
    const adapter = recorder((_report, _context, signal) => {
      most = Math.max(most, ++open);
      signal.addEventListener('abort', () => open--);
      return never();
    });
    startReporter({ adapters: [adapter] });
    captureMany(40);
    await pass(10_000);
    most = 0;
    await pass(200_000);
    expect([most, adapter.attempts.length > 18]).toEqual([1, true]);
  });

  test('a fresh crash still gets its attempt', async () => {
    const adapter = vendor('retry');
    startReporter({ adapters: [adapter] });
    captureMany(5);
    await pass(100_000);
    capture('crash', CRASH);
    expect(messages(adapter.attempts).at(-1)).toBe('crash');
  });
});

test('a report that the vendor always fails delays no other, and is not sent again for each', async () => {
  const adapter = vendor(({ links }) => (links[0].message === 'poison' ? 'retry' : 'delivered'));
  startReporter({ adapters: [adapter] });
  capture('poison');
  await pass(100_000);
  const before = adapter.attempts.length;
  for (let kind = 0; kind < 50; kind++) {
    capture('x', { fingerprint: `${kind}` });
    await pass(50);
    expect(adapter.arrived).toHaveLength(kind + 1);
  }
  expect(adapter.attempts.length - before).toBeLessThan(54);
});

test('the signal fires at the deadline and at close, and not for an attempt that has ended', async () => {
  const signals = [];
  const answers = [never(), 'delivered', never()];
  const adapter = recorder((_report, _context, signal) => (signals.push(signal), answers.shift()));
  const { close } = startReporter({ adapters: [adapter] });
  const fired = () => signals.slice(0, 3).map(({ aborted }) => aborted);
  captureMany(2);
  await pass(5000);
  capture('third');
  expect(await after(4999).then(fired)).toEqual([false, false, false]);
  expect(await after(1).then(fired)).toEqual([true, false, false]);
  await after(2000, close());
  expect(fired()).toEqual([true, false, true]);
});

describe('a later run', () => {
  /** An earlier run has left two reports, and this back-off. */
  async function startAfter(backOff, elapsed = 1000) {
    vi.useFakeTimers({ now: BEGAN });
    const [texts, owners] = [new Map(), new Map()];
    const host = { openStore: () => memoryStore(texts, owners) };
    const { close } = startReporter({ adapters: [recorder(() => 'retry')], flushTimeout: 0 }, host);
    captureMany(2);
    await after(0, close());
    texts.backOff = typeof backOff === 'string' ? backOff : JSON.stringify(backOff);
    vi.setSystemTime(BEGAN + elapsed);
    const adapter = vendor('delivered');
    return { ...startReporter({ adapters: [adapter] }, host), adapter, texts };
  }

  test('does nothing inside the back-off of version 1, and then sends', async () => {
    const { adapter, reporter, texts, warnings } = await startAfter(v1);
    await pass(58_000);
    expect([adapter.attempts, reporter.isBusy(), warnings]).toEqual([[], false, []]);
    await pass(1100);
    expect([adapter.arrived.length, texts.size, texts.backOff]).toEqual([2, 0, undefined]);
  });

  test.each([
    ['flush', () => flush(), 2],
    ['an error of its own', () => capture('own'), 3],
  ])('tries at once for %s', async (_, act, count) => {
    const { adapter } = await startAfter(v1);
    await pass(10);
    void act();
    await pass(100);
    expect(adapter.arrived).toHaveLength(count);
  });

  test('goes on doubling where the last left off', async () => {
    const { adapter, texts } = await startAfter(v1, 60_000);
    adapter.answer = 'retry';
    await pass(1000);
    expect([adapter.attempts.length, JSON.parse(texts.backOff).delayMs]).toEqual([1, 120_000]);
  });

  test.each([
    ['is damaged', '{"format":', 1000],
    ['is newer', { ...v1, version: 2 }, 1000],
    ['began after now', v1, -1000],
  ])('passes over a back-off that %s', async (_, backOff, elapsed) => {
    const { adapter } = await startAfter(backOff, elapsed);
    await pass(100);
    expect(adapter.arrived).toHaveLength(2);
  });
});
