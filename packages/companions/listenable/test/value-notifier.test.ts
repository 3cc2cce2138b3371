import { describe, expect, test, vi } from 'vitest';
import { ValueNotifier } from '../src/index.js';
import { heard } from './heard.js';
import { recordReports } from './reports.js';

function fail(error: unknown): never {
  throw error;
}

describe('notifying', () => {
  test.each([
    ['change', [1, NaN]],
    ['always', [1, 1, NaN, NaN]],
    ['manual', []],
  ] as const)('in %s mode, writes announce %j, and notify() always does', (mode, expected) => {
    const count = new ValueNotifier(0, { mode });
    const values = heard(count);
    for (const value of [1, 1, NaN, NaN]) count.value = value;
    expect(values).toEqual(expected);
    count.notify();
    expect(values).toEqual([...expected, NaN]);
  });

  test('a write that equals the value is dropped, so small steps add up to a change', () => {
    const level = new ValueNotifier(0, { equals: (a, b) => Math.abs(a - b) < 1 });
    const values = heard(level);
    level.value = 0.6;
    expect(level.value).toBe(0);
    level.value = 1.2;
    expect(values).toEqual([1.2]);
  });

  test('async notification comes once, later, with the latest value', async () => {
    const count = new ValueNotifier(0, { async: true });
    const values = heard(count);
    count.value = 1;
    count.value = 2;
    expect([count.value, values]).toEqual([2, []]);
    await Promise.resolve();
    count.value = 3;
    await Promise.resolve();
    expect(values).toEqual([2, 3]);
  });

  test("a listener's own write reaches every listener in order", () => {
    const count = new ValueNotifier(0);
    count.listen((value) => (count.value = Math.min(value, 10)));
    const values = heard(count);
    count.value = 99;
    expect(values).toEqual([99, 10]);
  });

  test('a listener that writes for ever is stopped and reported', async () => {
    const reports = recordReports();
    const count = new ValueNotifier(0);
    const loop = count.listen(() => count.value++);
    count.value = 1;
    loop.cancel();
    const values = heard(count);
    count.value = -1;
    expect(values).toEqual([-1]);
    expect((await reports()).map(({ links }) => links[0].message)).toEqual([
      expect.stringContaining('keeps changing the value'),
    ]);
  });
});

describe('subscriptions', () => {
  test('a listener can cancel itself', () => {
    const count = new ValueNotifier(0);
    const once = vi.fn((_, subscription) => subscription.cancel());
    count.listen(once);
    const values = heard(count);
    count.value = 1;
    count.value = 2;
    expect([once.mock.calls.length, values, count.listenerCount]).toEqual([1, [1, 2], 1]);
  });

  test('during a notification, neither a cancelled listener nor a new one is called', () => {
    const count = new ValueNotifier(0);
    const listener = vi.fn();
    count.listen(() => {
      second.cancel();
      count.listen(listener);
    });
    const second = count.listen(listener);
    count.value = 1;
    expect(listener).not.toHaveBeenCalled();
  });

  test('one function listening twice is two subscriptions', () => {
    const count = new ValueNotifier(0);
    const listener = vi.fn();
    const first = count.listen(listener);
    count.listen(listener);
    first.cancel();
    first.cancel();
    count.value = 1;
    expect([listener.mock.calls.length, count.listenerCount]).toEqual([1, 1]);
  });

  test('dispose drops listeners, pending notifications and later listeners', async () => {
    const count = new ValueNotifier(0, { async: true });
    const before = heard(count);
    count.value = 1;
    count.dispose();
    const after = heard(count);
    count.value = 2;
    await Promise.resolve();
    expect([before, after, count.listenerCount, count.value]).toEqual([[], [], 0, 2]);
  });
});

describe('a listener that fails', () => {
  const error = (): Error => new Error('render failed', { cause: new TypeError('no name') });

  test.each([
    ['throws', () => fail(error())],
    ['rejects', () => Promise.reject(error())],
  ])('is reported whole when it %s, and the others run', async (_, listener) => {
    const reports = recordReports();
    const count = new ValueNotifier(0);
    count.listen(listener);
    const values = heard(count);
    count.value = 1;
    expect(values).toEqual([1]);
    expect(await reports()).toMatchObject([
      {
        mechanism: 'listenable',
        handled: false,
        links: [{ message: 'render failed' }, { message: 'no name' }],
      },
    ]);
  });

  test('goes to onError instead, also from a derived value', async () => {
    const reports = recordReports();
    const onError = vi.fn();
    const count = new ValueNotifier(0, { onError });
    count.listen(() => fail('direct'));
    count.map(String).listen(() => fail('derived'));
    count.value = 1;
    expect(onError.mock.calls).toEqual([
      ['direct', 1],
      ['derived', '1'],
    ]);
    expect(await reports()).toEqual([]);
  });

  test.each([
    ['its own error', () => fail(new Error('own')), [expect.any(String), 'first', 'own']],
    ['the same error', fail, ['first']],
  ])('is reported after all when onError throws %s', async (_, onError, messages) => {
    const reports = recordReports();
    const count = new ValueNotifier(0, { onError });
    count.listen(() => fail(new Error('first')));
    count.value = 1;
    expect((await reports()).map(({ links }) => links.map((link) => link.message))).toEqual([
      messages,
    ]);
  });
});

test('wrong input is refused at the call', () => {
  expect(() => new ValueNotifier(0, { mode: 'never' as never })).toThrow(
    'Causeline ValueNotifier: the option "mode" must be change, always or manual.',
  );
  expect(() => new ValueNotifier(0).listen(undefined as never)).toThrow('listen: pass a function');
});
