import { expect, onTestFinished, test, vi } from 'vitest';
import { intercept } from '../src/process/intercept.js';
import { wrap } from '../src/process/wrap.js';

const events: NodeJS.EventEmitter = process;

test('an interceptor sees an event without being a listener, and may keep it from the app', () => {
  const { emit } = events;
  const listener = vi.fn();
  const stop = intercept({ order: ([id], proceed) => id === 7 && proceed() });
  expect(events.listenerCount('order')).toBe(0);
  events.on('order', listener);
  onTestFinished(() => void events.off('order', listener));

  expect([events.emit('order', 7), events.emit('order', 8)]).toEqual([true, false]);
  expect(listener.mock.calls).toEqual([[7]]);
  stop();
  expect(events.emit).toBe(emit);
});

test("undoing a wrapper gives an object its class's method again", () => {
  class Till {
    add(a: number, b: number) {
      return a + b;
    }
  }
  const till = new Till();
  const undo = wrap(till, 'add', (call) => Number(call()) * 10);
  expect([till.add(1, 2), till.add.name, till.add.length]).toEqual([30, 'add', 2]);

  undo();
  expect([till.add(1, 2), Object.keys(till)]).toEqual([3, []]);
});

test('undoing a wrapper that someone has wrapped in turn keeps theirs, and only passes calls on', () => {
  const shop = { name: () => 'shop' };
  const undo = wrap(shop, 'name', (call) => `ours(${String(call())})`);
  const inner = shop.name;
  shop.name = () => `theirs(${inner()})`;

  undo();
  expect(shop.name()).toBe('theirs(shop)');
});
