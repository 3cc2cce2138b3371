import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { readEvent } from '../crashlytics/native-event.js';
import { FATAL_KEY } from '../crashlytics/native-sdks.js';
import { launch, pass } from './device.js';

beforeEach(() => void vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'Date'] }));
afterEach(() => void vi.useRealTimers());

const NO_CHAINING = { isCrashlyticsJavascriptExceptionHandlerChainingEnabled: false };
const WHOLE = { level: 'fatal', links: [{ message: 'Could not pay' }, { message: 'No card' }] };

const chain = () => new Error('Could not pay', { cause: new TypeError('No card') });
const hung = { name: 'hung', send: () => new Promise(() => {}) };

function createStore() {
  const items = new Map();
  return {
    getAllKeys: () => [...items.keys()],
    getString: (key) => items.get(key),
    set: (key, text) => items.set(key, text),
    remove: (key) => items.delete(key),
  };
}

function start(firebaseJson, { others = [], ...options } = {}) {
  const app = launch({ firebaseJson });
  app.init({ adapters: [app.crashlyticsNative(app.sdk), ...others], ...options });
  return app;
}

/** Lets the native side answer many calls in a row, with no time passing. */
async function settle() {
  for (let round = 0; round < 5; round++) await pass();
}

describe.each([
  ['on', undefined],
  ['off', NO_CHAINING],
])('with chaining %s', (_, firebaseJson) => {
  test('a crash ends as it does with the SDK alone, and its one fatal event has the chain', async () => {
    const plain = launch({ firebaseJson });
    plain.sdk.getCrashlytics();
    const ours = start(firebaseJson);
    const error = chain();
    for (const app of [plain, ours]) app.ErrorUtils.reportFatalError(error);
    await settle();

    const outcomeOf = ({ native, earlier }) => ({
      events: native.events.length,
      fatalTime: native.keys[FATAL_KEY],
      hasExited: native.hasExited(),
      passedOn: earlier.mock.calls,
    });
    expect(outcomeOf(plain)).toMatchObject({ events: 1, hasExited: Boolean(firebaseJson) });
    expect(outcomeOf(ours)).toEqual(outcomeOf(plain));
    expect(readEvent(ours.native.fatalEvent())).toMatchObject(WHOLE);
    expect(ours.console.warn).not.toHaveBeenCalled();
  });

  test('neither a count that the crash releases nor a later error is taken for it', async () => {
    const { capture, ErrorUtils, native, received } = start(firebaseJson, { others: [hung] });
    for (let count = 0; count < 20; count++) capture(new Error('Again'));
    await settle();
    ErrorUtils.reportFatalError(chain());
    await settle();
    capture(new RangeError('Afterwards'));
    await pass(2000);
    await settle();
    await pass(1000);
    await settle();

    expect(readEvent(native.fatalEvent())).toMatchObject(WHOLE);
    expect(received().reduce((sum, { occurrences }) => sum + occurrences, 0)).toBe(22);
  });

  test('a crash that an earlier launch stored is not fatal, and ends nothing', async () => {
    const store = createStore();
    const first = launch({ firebaseJson });
    const adapters = [{ ...hung, name: 'crashlytics-native' }];
    first.init({ adapters, outbox: { store } });
    first.ErrorUtils.reportFatalError(chain());
    await pass(2000);

    const { native, received } = start(firebaseJson, { outbox: { store } });
    await settle();
    expect(received()).toMatchObject([WHOLE]);
    expect([native.fatalEvent(), native.hasExited()]).toEqual([undefined, false]);
  });

  test('a rejection, an error that the app outlives and a handled one are not fatal', async () => {
    const { capture, reject, ErrorUtils, earlier, native } = start(firebaseJson);
    reject(chain());
    ErrorUtils.reportError(chain());
    capture(chain(), { level: 'fatal' });
    await settle();

    expect(native.events).toHaveLength(3);
    expect([native.fatalEvent(), native.hasExited()]).toEqual([undefined, false]);
    expect(earlier).toHaveBeenCalledOnce();
  });

  test('a crash that the app captures is fatal and ends nothing, and a real one takes its place', async () => {
    const { capture, ErrorUtils, native } = start(firebaseJson);
    capture(new Error('Gave up'), { level: 'fatal', handled: false });
    await settle();
    expect([native.fatalEvent().message, native.hasExited()]).toEqual(['Error: Gave up', false]);

    capture(new Error('In between'));
    ErrorUtils.reportFatalError(chain());
    await pass(2000);
    await settle();
    expect(native.events).toHaveLength(3);
    expect(readEvent(native.fatalEvent())).toMatchObject(WHOLE);
  });

  test('a crash that the app ignores is passed on, and not recorded', async () => {
    const { ErrorUtils, earlier, native } = start(firebaseJson, { beforeReport: () => null });
    ErrorUtils.reportFatalError(chain());
    await settle();
    expect([native.events, earlier.mock.calls.length]).toEqual([[], 1]);
  });
});

describe('with chaining off', () => {
  test('the app ends only once the other vendors have had their time, and nothing is sent twice', async () => {
    const store = createStore();
    const { ErrorUtils, earlier, native } = start(NO_CHAINING, {
      others: [hung],
      outbox: { store },
    });
    ErrorUtils.reportFatalError(chain());
    ErrorUtils.reportFatalError(new Error('What followed'));
    await pass(1999);
    expect(native.hasExited()).toBe(false);
    await pass(1);
    await settle();

    expect([native.events.length, native.hasExited()]).toEqual([1, true]);
    expect(earlier).not.toHaveBeenCalled();
    const next = start(NO_CHAINING, { outbox: { store } });
    await settle();
    expect([store.getAllKeys().length, next.native.events]).toEqual([1, []]);
  });

  test('a flushTimeout of 0 still records the crash', async () => {
    const { ErrorUtils, native } = start(NO_CHAINING, { flushTimeout: 0 });
    ErrorUtils.reportFatalError(chain());
    await settle();
    expect([readEvent(native.fatalEvent()), native.hasExited()]).toMatchObject([WHOLE, true]);
  });

  test('a second init ends the app in the same way', async () => {
    const { init, crashlyticsNative, sdk, ErrorUtils, native } = start(NO_CHAINING);
    init({ adapters: [crashlyticsNative(sdk)] });
    ErrorUtils.reportFatalError(chain());
    await settle();
    expect([native.events.length, native.hasExited()]).toEqual([1, true]);
  });

  test("a crash that the app's own handler keeps to itself is recorded all the same", async () => {
    const { init, crashlyticsNative, sdk, ErrorUtils, native } = launch({
      firebaseJson: NO_CHAINING,
    });
    const adapter = crashlyticsNative(sdk);
    ErrorUtils.setGlobalHandler(() => {});
    init({ adapters: [adapter] });
    ErrorUtils.reportFatalError(chain());
    await pass(10_000);
    await settle();
    expect([readEvent(native.fatalEvent()), native.hasExited()]).toMatchObject([WHOLE, false]);
  });

  test.each([
    [
      'collection is switched off',
      (app) => app.sdk.setCrashlyticsCollectionEnabled(app.sdk.getCrashlytics(), false),
    ],
    [
      'the native module fails',
      ({ nativeModules }) => {
        nativeModules.NativeRNFBTurboCrashlytics.setAttributes = () =>
          Promise.reject(new Error('No'));
      },
    ],
  ])('React Native ends the app if %s', async (_, prepare) => {
    const app = start(NO_CHAINING);
    void prepare(app);
    const error = chain();
    app.ErrorUtils.reportFatalError(error);
    await settle();
    await pass(1);
    expect(app.earlier.mock.calls).toEqual([[error, true]]);
  });

  test('if the app called getCrashlytics first, the warning names no setting that would swallow a crash', () => {
    const { init, crashlyticsNative, sdk, console } = launch({ firebaseJson: NO_CHAINING });
    sdk.getCrashlytics();
    init({ adapters: [crashlyticsNative(sdk)] });
    expect(console.warn.mock.calls).toEqual([
      [expect.stringMatching(/before any getCrashlytics\(\)\.?$/)],
    ]);
  });
});
