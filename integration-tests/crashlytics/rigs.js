import { crashlytics, crashlyticsCapacitor, crashlyticsNative } from 'causeline/crashlytics';
import { mockCrashlytics } from 'causeline/testing';
import { deleteApp, initializeApp } from 'firebase/app';
import * as webSdk from 'firebase/crashlytics';
import { readEvent } from './native-event.js';
import {
  createErrorUtils,
  createNativeSdk,
  loadCapacitorPlugin,
  loadReactNativeFirebase,
} from './native-sdks.js';

/**
 * Each Crashlytics adapter over its real SDK. `received()` gives the decoded reports, and `wire()`
 * all that reached the server or the native module. Rigs share nothing, so several may be open.
 */
export const rigs = {
  async crashlytics() {
    const mock = await mockCrashlytics({ loopback: true });
    const app = initializeApp(mock.firebaseOptions, crypto.randomUUID());
    return {
      adapter: crashlytics(webSdk, { app, endpointUrl: mock.url }),
      received: () => [...mock.reports],
      wire: () => mock.bodies.join('\n'),
      close: () => deleteApp(app).then(mock.close),
    };
  },

  async crashlyticsNative() {
    const native = createNativeSdk();
    const errorUtils = createErrorUtils();
    const sdk = await loadReactNativeFirebase(native, errorUtils);
    // Only the factory looks at this global, to take the SDK's handler out.
    globalThis.ErrorUtils = errorUtils;
    const adapter = crashlyticsNative(sdk);
    delete globalThis.ErrorUtils;
    return { ...nativeRig(adapter, native), sdk };
  },

  async crashlyticsCapacitor() {
    const native = createNativeSdk();
    const { plugin } = await loadCapacitorPlugin(native, 'ios');
    return nativeRig(crashlyticsCapacitor(plugin), native);
  },
};

function nativeRig(adapter, native) {
  return {
    adapter,
    native,
    received: () => native.events.map(readEvent),
    wire: () => JSON.stringify(native.calls),
    close() {},
  };
}
