import type { Adapter, AdapterTools } from '@causeline/core';
import { get, safely } from '@causeline/core/base';
import { isCrash } from '@causeline/core/for-adapters';
import { type SetupProblem, type Recorder, createAdapter } from '../recorder.js';
import { checkSdk, errorWith } from '../sdk.js';
import type { Crash } from '../translate.js';
import { createEventQueue, fatalKey } from './fatal.js';
import { type NativeFrame, nativeRecordOf } from './record.js';
import { type EndApp, type SdkHandler, instanceOf } from './sdk-handler.js';
import { followUser, userIdSetterOf } from './user-id.js';

/** The SDK as a whole: what `import * as sdk from '@react-native-firebase/crashlytics'` gives. */
interface NativeSdk {
  getCrashlytics(): object;
  setAttributes(instance: never, attributes: Record<string, string>): Promise<unknown>;
  log(instance: never, message: string): void;
  recordError(instance: never, error: Error): void;
  didCrashOnPreviousExecution(instance: never): Promise<unknown>;
}

/**
 * Sends each report to Crashlytics through React Native Firebase, as one chained stack with the
 * root cause first. Call it before the app's own `getCrashlytics()`, so that the SDK's handler is
 * left out.
 *
 * - `capture` with `level: 'fatal'` and `handled: false` also makes a fatal event, but does not end
 *   the app. A crash stored by an earlier launch is non-fatal.
 * - After a fatal event the next report waits three seconds, since Crashlytics picks the fatal one
 *   by time.
 * - An Android debug build collects nothing without `crashlytics_debug_enabled`.
 * - The SDK removes brackets and the query from a frame's path.
 * - Text such as `00:15` in a title gets an invisible character after the colon, or
 *   `metro-symbolicate` would throw.
 */
export function crashlyticsNative(sdk: NativeSdk | undefined): Adapter {
  checkSdk(
    sdk,
    ['getCrashlytics', 'setAttributes', 'log', 'recordError', 'didCrashOnPreviousExecution'],
    "crashlyticsNative: pass the whole SDK, as in crashlyticsNative(sdk) after import * as sdk from '@react-native-firebase/crashlytics'",
  );
  // The SDK's first call also takes over the promise polyfill's tracker, so it must precede `init`.
  safely(() => sdk && userIdSetterOf(instanceOf(sdk).instance));
  return createAdapter('crashlytics-native', (warn) => open(sdk, warn));
}

function open(sdk: NativeSdk | undefined, warn: AdapterTools['warn']): Recorder | SetupProblem {
  if (!sdk) {
    return {
      problem:
        'the Crashlytics SDK is missing. Install @react-native-firebase/crashlytics and pass it to crashlyticsNative()',
    };
  }
  try {
    const { instance, handler } = instanceOf(sdk);
    if (handler.isRecording) {
      // With both settings off, the SDK's handler would swallow a fatal error.
      const otherFix = handler.isChaining
        ? ', or set crashlytics_is_error_generation_on_js_crash_enabled to false in firebase.json'
        : '';
      warn(
        `Crashlytics also records uncaught errors by itself, without causes or redaction. Call crashlyticsNative() before any getCrashlytics()${otherFix}`,
      );
    }
    return connect(sdk, instance as never, handler);
  } catch (cause) {
    return {
      problem:
        "Crashlytics' native module could not be reached. Rebuild the app with React Native Firebase linked and configured",
      cause,
    };
  }
}

function connect(sdk: NativeSdk, instance: never, { atTheEnd }: SdkHandler): Recorder {
  const setUserId = userIdSetterOf(instance);
  const inTurn = createEventQueue();
  const nextUserId = followUser();
  return {
    async record(crash, isLive): Promise<'delivered'> {
      // A stored crash belongs to an earlier session, and this one has not crashed.
      const isFatal = isLive && isCrash(crash.summary);
      const run = (end?: EndApp): Promise<unknown> =>
        inTurn(() => {
          setUserId(nextUserId(crash, isLive));
          return record(sdk, instance, crash, isFatal, end);
        }, isFatal);

      const isUncaught = crash.summary.mechanism === 'uncaughtException';
      const isCollecting = get(instance, 'isCrashlyticsCollectionEnabled') !== false;
      if (atTheEnd && isFatal && isUncaught && isCollecting) atTheEnd(run);
      else await run();
      return 'delivered';
    },
  };
}

async function record(
  sdk: NativeSdk,
  instance: never,
  crash: Crash,
  isFatal: boolean,
  end: EndApp | undefined,
): Promise<void> {
  const { message, frames, keys, log } = nativeRecordOf(crash);
  const error = errorWith({ name: crash.root.type, message, stack: frames.map(lineOf).join('\n') });
  for (const line of log) sdk.log(instance, line);
  await sdk.setAttributes(instance, { ...(isFatal && fatalKey()), ...keys });
  if (end) return end(error);
  sdk.recordError(instance, error);

  // `recordError` makes its native call a few promises later, and returns nothing to wait on. By the
  // end of one round trip it has been made, and a second one queues behind it. A timer would not
  // do, as Android pauses those in the background.
  const roundTrip = (): Promise<unknown> =>
    sdk.didCrashOnPreviousExecution(instance).catch(() => {});
  await roundTrip();
  await roundTrip();
}

/** The SDK parses the stack again, and drops a line that lacks a position. */
function lineOf({ function: name, file, line, column }: NativeFrame): string {
  return `    at ${name} (${file}:${line}:${column})`;
}
