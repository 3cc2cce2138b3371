import { describe, expect, test, vi } from 'vitest';
import { waitsWhenIdle } from '../src/reporter/idle.js';
import { CRASH, after, memoryStore, occurrences, recorder, startReporter } from './rig.js';

const never = () => new Promise(() => {});

function startOn(answer, options = {}, traits = {}) {
  const [texts, owners] = [new Map(), new Map()];
  const adapter = recorder(answer);
  const started = startReporter(
    { adapters: [adapter], ...options },
    { openStore: () => memoryStore(texts, owners), ...traits },
  );
  return { ...started, lifecycle: started.reporter.lifecycle, adapter, texts, owners };
}

test('hidden stores what is unsent, and keeps the claim on it', () => {
  const { capture, lifecycle, texts, owners } = startOn(never);
  capture(new Error('x'));
  lifecycle.hidden();
  expect([lifecycle.state, texts.size, owners.size]).toEqual(['running', 1, 1]);
});

test('ending leaves reports to the next process, also a burst that comes after it', async () => {
  const { capture, lifecycle, adapter, texts, owners } = startOn(never, { rateLimit: { max: 1 } });
  lifecycle.ending();
  for (let index = 0; index < 100; index++) capture(new Error('x'));
  await Promise.resolve();
  expect([lifecycle.state, texts.size, owners.size]).toEqual(['ending', 2, 0]);
  expect(occurrences(adapter.attempts)).toBe(100);
});

test('requests that fail as the page goes do not bring back what the caps have dropped', async () => {
  const aborts = [];
  const hang = () => new Promise((resolve) => aborts.push(() => resolve('retry')));
  const { capture, lifecycle, texts } = startOn(hang, { outbox: { maxReports: 2 } });
  for (const fingerprint of 'abcde') capture(new Error('x'), { fingerprint });
  lifecycle.ending();
  aborts.forEach((abort) => abort());
  await Promise.resolve();
  expect(texts.size).toBe(2);
});

test('back does not send what another page has taken meanwhile', async () => {
  const { capture, lifecycle, adapter, texts } = startOn(() => 'retry');
  capture(new Error('x'));
  lifecycle.ending();
  texts.clear();
  lifecycle.back();
  await vi.advanceTimersByTimeAsync(5000);
  expect([lifecycle.state, adapter.attempts.length]).toEqual(['running', 1]);
});

test('idle waits once for each batch of reports, and three times at most', () => {
  const { capture, reporter } = startOn(never);
  const idle = waitsWhenIdle(reporter);
  const waits = [1, 2, 3, 4].map(() => (capture(new Error('x')), [idle(), idle()]));
  expect(waits).toEqual([
    [true, false],
    [true, false],
    [true, false],
    [false, false],
  ]);
});

describe('crashed', () => {
  test.each([
    ['every report has arrived', () => 'delivered', {}, () => {}],
    ['flushTimeout is 0', never, { flushTimeout: 0 }, () => {}],
    ['the process is already ending', never, {}, (lifecycle) => lifecycle.ending()],
  ])('does not wait if %s', (_, answer, options, before) => {
    const { capture, lifecycle } = startOn(answer, options);
    before(lifecycle);
    capture(new Error('x'), CRASH);
    expect(lifecycle.crashed()).toBeUndefined();
    lifecycle.ending();
    expect(lifecycle.state).toBe('crashed');
  });

  test('waits only until an attempt has failed and the report is stored', async () => {
    const answer = () => new Promise((resolve) => setTimeout(resolve, 100, 'retry'));
    const { capture, lifecycle, adapter, texts } = startOn(answer);
    capture(new Error('x'), CRASH);
    expect(await after(100, lifecycle.crashed())).toBe(false);
    expect([adapter.attempts.length, texts.size]).toEqual([1, 1]);
  });

  test('waits for a retry if the report could not be stored', async () => {
    let attempts = 0;
    const answer = () => (++attempts > 2 ? 'delivered' : 'retry');
    const { capture, lifecycle } = startOn(answer, { outbox: false });
    capture(new Error('x'), CRASH);
    expect(await after(2000, lifecycle.crashed())).toBe(true);
  });
});

test('nothing that a host says reopens a closed reporter', async () => {
  const { close, lifecycle } = startOn();
  const closed = close();
  lifecycle.back();
  expect(lifecycle.state).toBe('closing');
  await after(0, closed);
  lifecycle.crashed();
  lifecycle.ending();
  expect(lifecycle.state).toBe('closed');
});
