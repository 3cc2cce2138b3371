import type { Adapter, AdapterTools } from '@causeline/core';
import { get, safely } from '@causeline/core/base';
import { type Obstacle, type Recorder, createAdapter } from '../recorder.js';
import { checkSdk, errorWith } from '../sdk.js';
import type { Crash } from '../translate.js';
import { inTurn } from './in-turn.js';
import { type NativeFrame, nativeRecordOf } from './record.js';

/** The SDK as a whole: what `import * as sdk from '@react-native-firebase/crashlytics'` gives. */
interface NativeSdk {
  getCrashlytics(): object;
  setAttributes(instance: never, attributes: Record<string, string>): Promise<unknown>;
  log(instance: never, message: string): void;
  recordError(instance: never, error: Error): void;
  didCrashOnPreviousExecution(instance: never): Promise<unknown>;
}

interface ErrorUtils {
  getGlobalHandler(): unknown;
  setGlobalHandler(handler: unknown): void;
}

/** The SDK's instances whose global handler has been taken out. */
const disarmed = /* @__PURE__ */ new WeakSet<object>();

/**
 * Sends each report to Crashlytics through React Native Firebase, as one chained stack with the
 * root cause first. Call it before the app's own `getCrashlytics()`, so that the SDK's handler is
 * left out.
 */
export function crashlyticsNative(sdk: NativeSdk | undefined): Adapter {
  checkSdk(
    sdk,
    ['getCrashlytics', 'setAttributes', 'log', 'recordError', 'didCrashOnPreviousExecution'],
    "crashlyticsNative: pass the whole SDK, as in crashlyticsNative(sdk) after import * as sdk from '@react-native-firebase/crashlytics'",
  );
  // The SDK's first call also takes over the promise polyfill's tracker, so it must precede `init`.
  safely(() => sdk && instanceOf(sdk));
  return createAdapter('crashlytics-native', (warn) => open(sdk, warn));
}

function open(sdk: NativeSdk | undefined, warn: AdapterTools['warn']): Recorder | Obstacle {
  if (!sdk) {
    return {
      problem:
        'the Crashlytics SDK is missing. Install @react-native-firebase/crashlytics and pass it to crashlyticsNative()',
    };
  }
  try {
    const instance = instanceOf(sdk);
    if (
      !disarmed.has(instance) &&
      get(get(instance, 'native'), 'isErrorGenerationOnJSCrashEnabled')
    ) {
      warn(
        'Crashlytics also records uncaught errors by itself, without causes or redaction. Call crashlyticsNative() before any getCrashlytics(), or set crashlytics_is_error_generation_on_js_crash_enabled to false in firebase.json',
      );
    }
    return { record: inTurn((crash: Crash) => record(sdk, instance as never, crash)) };
  } catch (cause) {
    return {
      problem:
        "Crashlytics' native module could not be reached. Rebuild the app with React Native Firebase linked and configured",
      cause,
    };
  }
}

/**
 * The first `getCrashlytics()` installs a handler that would record each uncaught error again.
 * It can be taken out only at once, since nothing else knows the handler that came before it.
 */
function instanceOf(sdk: NativeSdk): object {
  const errorUtils = get(globalThis, 'ErrorUtils') as ErrorUtils | undefined;
  const earlier = errorUtils?.getGlobalHandler();
  const instance = sdk.getCrashlytics();
  if (errorUtils && errorUtils.getGlobalHandler() !== earlier) {
    errorUtils.setGlobalHandler(earlier);
    disarmed.add(instance);
  }
  return instance;
}

async function record(sdk: NativeSdk, instance: never, crash: Crash): Promise<'delivered'> {
  const { message, frames, keys, log } = nativeRecordOf(crash);
  for (const line of log) sdk.log(instance, line);
  await sdk.setAttributes(instance, keys);
  const stack = frames.map(lineOf).join('\n');
  sdk.recordError(instance, errorWith({ name: crash.root.type, message, stack }));

  // `recordError` makes its native call a few promises later, and returns nothing to wait on. By the
  // end of one round trip it has been made, and a second one queues behind it. A timer would not
  // do, as Android pauses those in the background.
  const roundTrip = (): Promise<unknown> =>
    sdk.didCrashOnPreviousExecution(instance).catch(() => {});
  await roundTrip();
  await roundTrip();
  return 'delivered';
}

/** The SDK parses the stack again, and drops a line that lacks a position. */
function lineOf({ function: name, file, line, column }: NativeFrame): string {
  return `    at ${name} (${file}:${line}:${column})`;
}
