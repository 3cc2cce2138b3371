// The real JavaScript of React Native Firebase and of the Capacitor plugin, over a fake of the
// native SDK that both of them call.

import { join } from 'node:path';
import { compileFunction } from 'node:vm';
import { PROJECT } from '../support/app.js';
import { bundle } from '../support/site.js';

const APP = join(PROJECT, 'apps/react-native');
const MAX_KEYS = 64;
const MAX_VALUE = 1024;
export const FATAL_KEY = 'com.firebase.crashlytics.reactnative.fatal';

/**
 * The native SDK. Keys and the log last for the session, and each event takes a copy of them.
 * Calls arrive in order and a turn of the event loop late, as they do across a bridge.
 */
export function createNativeSdk() {
  const calls = [];
  const events = [];
  const keys = {};
  const log = [];
  let userId = '';
  const methods = {
    setUserId: (id) => (userId = id),
    log: (line) => log.push(line),
    setKeys(entries) {
      for (const [key, value] of Object.entries(entries)) {
        if (key in keys || Object.keys(keys).length < MAX_KEYS)
          keys[key] = value.slice(0, MAX_VALUE);
      }
    },
    record(event) {
      const seconds = Math.floor(Date.now() / 1000);
      events.push({ ...event, seconds, userId, keys: { ...keys, ...event.keys }, log: [...log] });
    },
    recordAndExit: (event) => methods.record(event),
    ping() {},
  };
  const hasExited = () => calls.some(([method]) => method === 'recordAndExit');
  async function call(method, argument) {
    await new Promise(setImmediate);
    if (!hasExited()) {
      calls.push([method, argument]);
      methods[method](argument);
    }
    if (hasExited()) await new Promise(() => {});
  }
  /** The event that the backend takes for the crash, by the rule in React Native Firebase's source. */
  const fatalEvent = () => events.findLast(({ seconds }) => seconds <= Number(keys[FATAL_KEY]));
  return { call, calls, events, keys, hasExited, fatalEvent };
}

/** Bundles a script as Metro would for Android. It leaves its exports in `exported`. */
export function bundleForDevice(source) {
  const standIn = join(APP, 'react-native.js');
  return bundle('', {
    stdin: { contents: source, resolveDir: APP },
    format: 'iife',
    globalName: 'exported',
    conditions: ['react-native'],
    resolveExtensions: ['.android.js', '.js'],
    external: ['@react-native-firebase/analytics'],
    logLevel: 'error',
    plugins: [
      {
        name: 'react-native',
        setup: (build) =>
          build.onResolve({ filter: /^react-native(\/|$)/ }, () => ({ path: standIn })),
      },
    ],
  });
}

/** The native side reads only these parts of a frame. */
function eventOf({ message, frames }) {
  return { message, frames: frames.map(({ fn, file, line }) => ({ fn, file, line })) };
}

/** React Native Firebase's native modules. `constants` are what `firebase.json` would set. */
export function nativeModulesOver({ call }, constants) {
  const app = { appConfig: { name: '[DEFAULT]' }, options: {} };
  return {
    NativeRNFBTurboApp: { NATIVE_FIREBASE_APPS: [app] },
    NativeRNFBTurboCrashlytics: {
      isCrashlyticsCollectionEnabled: true,
      isErrorGenerationOnJSCrashEnabled: true,
      isCrashlyticsJavascriptExceptionHandlerChainingEnabled: true,
      ...constants,
      log: (line) => void call('log', line),
      logPromise: (line) => call('log', line),
      setAttribute: (key, value) => call('setKeys', { [key]: value }),
      setAttributes: (entries) => call('setKeys', entries),
      setUserId: (id) => call('setUserId', id),
      didCrashOnPreviousExecution: () => call('ping'),
      setCrashlyticsCollectionEnabled: () => call('ping'),
      recordErrorPromise: (error) => call('record', eventOf(error)),
      crashWithStackPromise: (error) => call('recordAndExit', eventOf(error)),
    },
  };
}

/** React Native's `ErrorUtils`, with `handler` in the place of its own. */
export function createErrorUtils(handler = () => {}) {
  return {
    getGlobalHandler: () => handler,
    setGlobalHandler: (next) => void (handler = next),
    reportError: (error) => handler(error, false),
    reportFatalError: (error) => handler(error, true),
  };
}

const bundles = {};

/** A new copy of a package, which sees `globals` in the place of the real ones. */
async function load(name, globals) {
  const code = await (bundles[name] ??= bundleForDevice(`export * from '${name}';`));
  return compileFunction(
    `${code}; return exported;`,
    Object.keys(globals),
  )(...Object.values(globals));
}

export function loadReactNativeFirebase(native, ErrorUtils) {
  const nativeModules = nativeModulesOver(native);
  return load('@react-native-firebase/crashlytics', { nativeModules, ErrorUtils, __DEV__: false });
}

/** The plugin as it is on `android`, `ios` or the `web`, and the `Capacitor` global beside it. */
export async function loadCapacitorPlugin({ call }, platform) {
  const methods = {
    log: ({ message }) => call('log', message),
    setUserId: ({ userId }) => call('setUserId', userId),
    setCustomKey: ({ key, value }) => call('setKeys', { [key]: value }),
    recordException: ({ message, stacktrace, keysAndValues }) =>
      call('record', {
        message,
        frames: stacktrace.map(({ functionName, fileName, lineNumber }) => ({
          fn: functionName,
          file: fileName,
          line: lineNumber,
        })),
        // iOS ignores the keys of an exception that has frames.
        keys: Object.fromEntries(
          (platform === 'ios' ? [] : keysAndValues).map(({ key, value }) => [key, value]),
        ),
      }),
  };
  const header = {
    name: 'FirebaseCrashlytics',
    methods: Object.keys(methods).map((name) => ({ name, rtype: 'promise' })),
  };
  const Capacitor = {
    PluginHeaders: platform === 'web' ? [] : [header],
    nativePromise: (_plugin, method, options) => methods[method](options),
  };
  const bridge = {
    android: { androidBridge: {} },
    ios: { webkit: { messageHandlers: { bridge: {} } } },
  }[platform];
  const { FirebaseCrashlytics } = await load('@capacitor-firebase/crashlytics', {
    globalThis: { Capacitor, ...bridge },
  });
  return { plugin: FirebaseCrashlytics, Capacitor };
}
