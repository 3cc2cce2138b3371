// What a device gives an app and Hermes' command line does not. Whatever happens is printed as JSON.

globalThis.tell = (kind, value) => print(JSON.stringify([kind, value]));

// Hermes' own timers ignore their delays. These keep a clock, without waiting for it.
let timers = [];
let now = 0;
let isAlive = true;
setTimeout(() => {
  while (isAlive && timers.length > 0 && now < 600_000) {
    const next = timers.reduce((first, timer) => (timer.due < first.due ? timer : first));
    clearTimeout(next);
    now = Math.max(now, next.due);
    next.callback();
  }
}, 0);
globalThis.setTimeout = (callback, ms) => timers[timers.push({ callback, due: now + ms }) - 1];
globalThis.setImmediate = (callback) => setTimeout(callback, -Infinity);
globalThis.clearTimeout = (cleared) => (timers = timers.filter((timer) => timer !== cleared));

const answer = (kind) => (value) =>
  new Promise((resolve) => setTimeout(() => resolve(tell(kind, value)), 0));

globalThis.nativeModules = {
  NativeRNFBTurboApp: { NATIVE_FIREBASE_APPS: [{ appConfig: { name: '[DEFAULT]' }, options: {} }] },
  NativeRNFBTurboCrashlytics: {
    isCrashlyticsCollectionEnabled: true,
    isErrorGenerationOnJSCrashEnabled: true,
    isCrashlyticsJavascriptExceptionHandlerChainingEnabled: true,
    log: answer('log'),
    setAttributes: answer('keys'),
    recordErrorPromise: answer('record'),
    didCrashOnPreviousExecution: answer('ping'),
  },
};

globalThis.console = { error: (text) => tell('error', text), warn: (text) => tell('warn', text) };

ErrorUtils.setGlobalHandler((error) => {
  tell('died', error.message);
  isAlive = false;
});

// The newest Hermes that npm has as a program is 0.12, which is from before this method.
Array.prototype.at ??= function (index) {
  return this[index < 0 ? this.length + index : index];
};
