// Runs the real React Native SDK in a realm of its own. Only `react-native` and the native module are stand-ins.

import { Script, createContext } from 'node:vm';
import { build } from 'esbuild';
import { itemsOf } from '../../sentry/receiver.js';

const REACT_NATIVE = `
  class Emitter { addListener() { return { remove() {} }; } }
  module.exports = {
    Platform: { OS: 'android', constants: { reactNativeVersion: { major: 0, minor: 86, patch: 0 } }, select: (by) => by.android },
    TurboModuleRegistry: { get: (name) => nativeModules[name], getEnforcing: (name) => nativeModules[name] },
    NativeModules: nativeModules,
    NativeEventEmitter: Emitter,
    AppState: { addEventListener: new Emitter().addListener },
    LogBox: { ignoreLogs() {} },
    StyleSheet: { create: (styles) => styles },
    Easing: { in() {}, out() {} },
    UIManager: {},
    codegenNativeComponent() {},
    get() {},
  };`;

const standIn = {
  name: 'react-native',
  setup(bundler) {
    bundler.onResolve({ filter: /^react-native(\/|$)/ }, () => ({
      path: 'all',
      namespace: 'stand-in',
    }));
    bundler.onLoad({ filter: /./, namespace: 'stand-in' }, () => ({ contents: REACT_NATIVE }));
  },
};

const { outputFiles } = await build({
  stdin: {
    contents: `export * as Sentry from '@sentry/react-native'; export * from 'causeline'; export * from 'causeline/sentry';`,
    resolveDir: import.meta.dirname,
  },
  bundle: true,
  write: false,
  globalName: 'exported',
  conditions: ['react-native'],
  define: { 'process.env.NODE_ENV': '"production"' },
  external: ['expo*', '@react-navigation/*'],
  plugins: [standIn],
  logLevel: 'error',
});
const library = new Script(outputFiles[0].text, { filename: 'library.js' });

/** Launches a release build. `log` is what its native side saw, in order. */
export function launch({ refusals = 0 } = {}) {
  const log = [];
  const warnings = [];
  const answers = {
    initNativeSdk: async () => true,
    fetchNativePackageName: () => 'com.shop',
    fetchNativeRelease: async () => ({ id: 'com.shop', version: '1.0', build: '7' }),
    async captureEnvelope(base64, { hardCrashed }) {
      await new Promise((resolve) => setTimeout(resolve, 5));
      if (refusals-- > 0) throw new Error('The disk is full');
      for (const { type, payload } of itemsOf(Buffer.from(base64, 'base64').toString()))
        if (type === 'event') log.push({ event: payload, hardCrashed });
    },
  };
  let handler = (_, isFatal) => isFatal && log.push('died');
  let tracker;
  const globals = createContext({
    __DEV__: false,
    nativeModules: {
      RNSentry: new Proxy(answers, { get: (_, name) => answers[name] ?? (async () => null) }),
    },
    ErrorUtils: {
      getGlobalHandler: () => handler,
      setGlobalHandler: (next) => (handler = next),
      reportFatalError: (error) => handler(error, true),
      reportError: (error) => handler(error, false),
    },
    HermesInternal: {
      hasPromise: () => true,
      enablePromiseRejectionTracker: (given) => (tracker = given),
    },
    console: {
      log() {},
      info() {},
      error: (text) => warnings.push(text),
      warn: (text) => warnings.push(text),
    },
    reject: (reason) => tracker.onUnhandled(0, reason),
    setTimeout,
    clearTimeout,
    setInterval: (...given) => setInterval(...given).unref(),
    clearInterval,
    setImmediate: queueMicrotask,
    TextEncoder,
    URL,
    URLSearchParams,
  });
  const run = (source) =>
    new Script(source, { filename: '/index.android.bundle' }).runInContext(globals);
  run('var global = globalThis, window = globalThis;');
  library.runInContext(globals);
  Object.assign(globals, globals.exported);
  return { run, log, warnings, events: () => log.flatMap(({ event }) => event ?? []) };
}
