import { expect, onTestFinished, test, vi } from 'vitest';
import { createRoom } from '../src/capture/room.js';

function fill() {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const started: unknown[] = [];
  const room = createRoom(({ id }) => started.push(id));
  const running = [];
  for (let event = {}; room.take(event, false); event = {}) running.push(event);
  for (const id of ['first', 'second']) room.wait({ id });
  return { room, running, started };
}

test("a burst leaves half of the client's buffer to the app, and a crash never waits", () => {
  const { room, running } = fill();

  expect([running.length, room.take({}, true)]).toEqual([32, true]);
});

test('events that wait start in order, as others end', () => {
  const { room, running, started } = fill();
  room.leave(running[5]);

  expect([started, room.waiting()]).toEqual([['first'], 1]);
});

test('hooks that never answer do not hold the events behind them for ever', () => {
  const { started } = fill();
  vi.runOnlyPendingTimers();

  expect(started).toEqual(['first', 'second']);
});
