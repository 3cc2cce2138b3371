import { expect, onTestFinished, test, vi } from 'vitest';
import { createSemaphore } from '../src/capture/semaphore.js';

function fill() {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const started: unknown[] = [];
  const semaphore = createSemaphore(({ id }) => started.push(id));
  const running = [];
  for (let event = {}; semaphore.tryAcquire(event, false); event = {}) running.push(event);
  for (const id of ['first', 'second']) semaphore.wait({ id });
  return { semaphore, running, started };
}

test("a burst leaves half of the client's buffer to the app, and a crash never waits", () => {
  const { semaphore, running } = fill();

  expect([running.length, semaphore.tryAcquire({}, true)]).toEqual([32, true]);
});

test('events that wait start in order, as others end', () => {
  const { semaphore, running, started } = fill();
  semaphore.release(running[5]);

  expect([started, semaphore.waiting()]).toEqual([['first'], 1]);
});

test('hooks that never answer do not hold the events behind them for ever', () => {
  const { started } = fill();
  vi.runOnlyPendingTimers();

  expect(started).toEqual(['first', 'second']);
});
