import { memoryAdapter } from 'causeline/testing';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { launch, pass } from './device.js';

beforeEach(() => void vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] }));
afterEach(() => void vi.useRealTimers());

function start(device, options) {
  const app = launch(device);
  const memory = memoryAdapter();
  return { ...app, ...app.init({ adapters: [memory], ...options }), reports: memory.reports };
}

const chain = () => new Error('Could not pay', { cause: new TypeError('No card') });
const hung = { name: 'vendor', send: () => new Promise(() => {}) };

describe('an uncaught error', () => {
  test('that is not fatal is reported, and passed on at once', () => {
    const { ErrorUtils, earlier, reports } = start();
    const error = chain();
    ErrorUtils.reportError(error);

    expect(earlier.mock.calls).toEqual([[error, false]]);
    expect(reports).toMatchObject([
      { level: 'error', handled: false, mechanism: 'uncaughtException', links: [{}, {}] },
    ]);
  });

  test('that is fatal waits for the vendor until the deadline, and no longer', async () => {
    const { ErrorUtils, earlier } = start({}, { adapters: [hung] });
    ErrorUtils.reportFatalError('Boom');

    await pass(1999);
    expect(earlier).not.toHaveBeenCalled();
    await pass(1);
    expect(earlier.mock.calls).toEqual([['Boom', true]]);
  });

  test.each([
    ['in development', { dev: true }, {}],
    ['with a flushTimeout of 0', {}, { flushTimeout: 0 }],
  ])('that is fatal is passed on at once %s', (_when, device, options) => {
    const { ErrorUtils, earlier, reports } = start(device, options);
    ErrorUtils.reportFatalError('Boom');

    expect(earlier.mock.calls).toEqual([['Boom', true]]);
    expect(reports).toMatchObject([{ level: 'fatal', handled: false }]);
  });

  test('that follows a crash is passed on after it, and not reported', async () => {
    const { ErrorUtils, earlier, reports } = start();
    ErrorUtils.reportFatalError('First');
    ErrorUtils.reportFatalError('Aftermath');
    await pass();
    ErrorUtils.reportFatalError('The app lived');
    await pass();

    expect(earlier.mock.calls.map(([error]) => error)).toEqual([
      'First',
      'Aftermath',
      'The app lived',
    ]);
    expect(reports.map(({ links }) => links[0].message)).toEqual(['First', 'The app lived']);
  });

  test('that the earlier handler throws again reaches the runtime, once', async () => {
    const { ErrorUtils, earlier, reports } = start();
    earlier.mockImplementation((error) => {
      throw error;
    });
    ErrorUtils.reportFatalError('Boom');

    await expect(pass().then(() => pass(1))).rejects.toBe('Boom');
    await pass(10_000);
    expect(reports).toHaveLength(1);
  });

  test('is printed by the earlier handler alone', () => {
    const { ErrorUtils, earlier, console } = start({}, { adapters: undefined });
    ErrorUtils.reportError(chain());

    expect(earlier).toHaveBeenCalledOnce();
    expect(console.error).not.toHaveBeenCalled();
  });
});

describe.each(['hermes', 'polyfill'])('a rejection on %s', (engine) => {
  test.each([
    [false, []],
    [true, [['No', false]]],
  ])('is reported, and shown as React Native would if __DEV__ is %s', async (dev, shown) => {
    const { reject, earlier, reports } = start({ engine, dev });
    reject('No');
    await pass(2000);

    expect(reports).toMatchObject([
      { level: 'error', handled: false, mechanism: 'unhandledRejection' },
    ]);
    expect(earlier.mock.calls).toEqual(shown);
  });

  test('is not reported after close', async () => {
    const { reject, close, reports } = start({ engine });
    await close();
    reject('No');
    await pass(2000);

    expect(reports).toEqual([]);
  });
});

test("the polyfill's rejections that are handled, early or late, are not reported", async () => {
  const app = launch({ engine: 'polyfill' });
  const { Polyfill } = app;
  let rejectOld;
  new Polyfill((_, reject) => (rejectOld = reject)).catch(() => {});
  const memory = memoryAdapter();
  app.init({ adapters: [memory] });

  rejectOld('Handled before init');
  const late = Polyfill.reject('Handled late');
  Polyfill.reject('Passed along').then(() => {});
  await pass(1000);
  late.catch(() => {});
  await pass(5000);

  expect(memory.reports.map(({ links }) => links[0].message)).toEqual(['Passed along']);
});

test('a Promise that cannot be tracked is named in a warning', () => {
  const { console } = start({ engine: 'other' });

  expect(console.warn.mock.calls).toEqual([
    [expect.stringContaining('rejections are not reported')],
  ]);
});

test('a second init replaces the first, and close puts the earlier handler back', async () => {
  const { init, ErrorUtils, earlier, reports } = start();
  const second = memoryAdapter();
  const { close } = init({ adapters: [second] });
  ErrorUtils.reportError('Boom');
  await close();

  expect([reports.length, second.reports.length]).toEqual([0, 1]);
  expect(ErrorUtils.getGlobalHandler()).toBe(earlier);
});

test('close leaves a later handler in place, and still passes its errors on', async () => {
  const { close, ErrorUtils, earlier, reports } = start();
  const ours = ErrorUtils.getGlobalHandler();
  const later = vi.fn(ours);
  ErrorUtils.setGlobalHandler(later);
  await close();
  ErrorUtils.reportFatalError('Boom');

  expect([later.mock.calls.length, earlier.mock.calls.length, reports.length]).toEqual([1, 1, 0]);
});

describe('the outbox', () => {
  const mmkv = (items, remove) => ({
    getAllKeys: () => [...items.keys()],
    getString: (key) => items.get(key),
    set: (key, text) => items.set(key, text),
    [remove]: (key) => items.delete(key),
  });
  const soon = (work) => new Promise(setImmediate).then(work);
  const stores = {
    'MMKV 3': (items) => mmkv(items, 'delete'),
    'MMKV 4': (items) => mmkv(items, 'remove'),
    AsyncStorage: (items) => ({
      getAllKeys: () => soon(() => [...items.keys()]),
      getItem: (key) => soon(() => items.get(key) ?? null),
      setItem: (key, text) => soon(() => items.set(key, text)),
      removeItem: (key) => soon(() => items.delete(key)),
    }),
  };

  test.each(Object.keys(stores))('in %s carries a crash to the next launch', async (kind) => {
    const items = new Map([['theme', 'dark']]);
    const down = { name: 'memory', send: () => 'retry' };
    const first = start({}, { adapters: [down], outbox: { store: stores[kind](items) } });
    let atDeath;
    first.earlier.mockImplementation(() => (atDeath = new Map(items)));
    first.ErrorUtils.reportFatalError(chain());
    await pass();

    const { reports } = start({}, { outbox: { store: stores[kind](atDeath) } });
    await pass();
    expect(reports).toMatchObject([{ level: 'fatal', links: [{}, { message: 'No card' }] }]);
    expect([...atDeath.keys()]).toEqual(['theme']);
  });

  test('in a store that never answers does not keep a crashed app alive', async () => {
    const store = { ...stores.AsyncStorage(new Map()), setItem: hung.send };
    const { ErrorUtils, earlier } = start({}, { adapters: [hung], outbox: { store } });
    ErrorUtils.reportFatalError('Boom');
    await pass(2000);

    expect(earlier).toHaveBeenCalledOnce();
  });

  test('in a store that fails is named in one warning, and reports still go out', async () => {
    const full = () => Promise.reject(new Error('Full'));
    const store = { getAllKeys: full, getItem: full, setItem: full, removeItem: full };
    const { capture, console, reports } = start({}, { outbox: { store } });
    capture(chain());
    await pass(60_000);

    expect(reports).toHaveLength(1);
    expect(console.warn.mock.calls).toEqual([[expect.stringContaining('outbox cannot be used')]]);
  });

  test.each([true, { maxReports: 5 }, { store: new Map() }])('is refused as %o', (outbox) => {
    expect(() => start({}, { outbox })).toThrow('"outbox.store" must be AsyncStorage, an MMKV');
  });
});
