import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { launch, pass } from './device.js';

beforeEach(() => void vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] }));
afterEach(() => void vi.useRealTimers());

const chain = () => new Error('Could not pay', { cause: new TypeError('No card') });

describe('with React Native Firebase', () => {
  function startFirebase(device, before) {
    const app = launch(device);
    before?.(app);
    app.init({ adapters: [app.crashlyticsNative(app.sdk)] });
    app.sdk.getCrashlytics();
    return app;
  }
  const whole = { rootCause: { type: 'TypeError', message: 'No card' }, handled: false };

  test.each(['hermes', 'polyfill'])(
    'on %s, a crash is recorded once before the app ends',
    async (engine) => {
      const { ErrorUtils, earlier, received, console } = startFirebase({ engine });
      earlier.mockImplementation(received);
      ErrorUtils.reportFatalError(chain());
      await pass();

      expect(earlier.mock.results).toMatchObject([{ value: [{ ...whole, level: 'fatal' }] }]);
      expect(received()).toHaveLength(1);
      expect(console.warn).not.toHaveBeenCalled();
    },
  );

  test("the SDK's own tracker does not record a rejection again", async () => {
    const { reject, received } = startFirebase({ engine: 'polyfill' });
    reject(chain());
    await pass(2000);

    expect(received()).toMatchObject([whole]);
  });

  test('if the app called getCrashlytics first, it names the setting that stops a double', async () => {
    const callFirst = ({ sdk }) => sdk.getCrashlytics();
    expect(startFirebase({}, callFirst).console.warn.mock.calls).toEqual([
      [expect.stringContaining('crashlytics_is_error_generation_on_js_crash_enabled')],
    ]);

    const firebaseJson = { isErrorGenerationOnJSCrashEnabled: false };
    const { ErrorUtils, earlier, received, console } = startFirebase({ firebaseJson }, callFirst);
    ErrorUtils.reportFatalError(chain());
    await pass();
    expect(received()).toMatchObject([whole]);
    expect(earlier).toHaveBeenCalledOnce();
    expect(console.warn).not.toHaveBeenCalled();
  });

  test('without the native module, it says so once and prints', async () => {
    const { init, capture, crashlyticsNative, sdk, nativeModules, console } = launch();
    delete nativeModules.NativeRNFBTurboCrashlytics;
    init({ adapters: [crashlyticsNative(sdk)] });
    capture(chain());
    await pass();

    expect(console.warn.mock.calls).toEqual([[expect.stringContaining('Rebuild the app')]]);
    expect(console.error.mock.calls).toEqual([[expect.stringContaining('No card')]]);
  });
});
