import { Script, createContext } from 'node:vm';
import { vi } from 'vitest';
import { readEvent } from '../crashlytics/native-event.js';
import {
  bundleForDevice,
  createErrorUtils,
  createNativeSdk,
  nativeModulesOver,
} from '../crashlytics/native-sdks.js';

const script = new Script(
  await bundleForDevice(`
    export * from 'causeline';
    export { crashlyticsNative } from 'causeline/crashlytics';
    export * as sdk from '@react-native-firebase/crashlytics';
    export { default as Polyfill } from 'promise/setimmediate/es6-extensions';`),
);

/**
 * Launches an app in a realm of its own, with React Native's globals and no others. `earlier`
 * stands for React Native's handler. On `hermes`, `reject` plays the engine's tracker.
 */
export function launch({ engine = 'hermes', dev = false, firebaseJson } = {}) {
  const native = createNativeSdk();
  const earlier = vi.fn();
  const ErrorUtils = createErrorUtils(earlier);
  const console = { error: vi.fn(), warn: vi.fn() };
  let tracker;
  const guarded = (callback) => () => {
    try {
      callback();
    } catch (error) {
      ErrorUtils.reportFatalError(error);
    }
  };
  const globals = createContext({
    __DEV__: dev,
    ErrorUtils,
    HermesInternal:
      engine === 'hermes'
        ? { hasPromise: () => true, enablePromiseRejectionTracker: (given) => (tracker = given) }
        : undefined,
    console,
    Date,
    nativeModules: nativeModulesOver(native, firebaseJson),
    setTimeout: (callback, ms) => setTimeout(guarded(callback), ms),
    clearTimeout: (timer) => clearTimeout(timer),
    setImmediate: queueMicrotask,
  });
  script.runInContext(globals);
  const { exported, nativeModules } = globals;
  if (engine === 'polyfill') globals.Promise = exported.Polyfill;

  return {
    ...exported,
    ErrorUtils,
    console,
    earlier,
    native,
    nativeModules,
    received: () => native.events.map(readEvent),
    reject(reason) {
      if (engine === 'hermes') tracker.onUnhandled(0, reason);
      else exported.Polyfill.reject(reason);
    },
  };
}

/** Lets `ms` of the app's time pass on fake timers, and gives the native side its turns. */
export async function pass(ms = 0) {
  await vi.advanceTimersByTimeAsync(ms);
  for (let turn = 0; turn < 20; turn++) await new Promise(setImmediate);
}
