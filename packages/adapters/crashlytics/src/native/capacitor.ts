import type { Adapter } from '@causeline/core';
import { get, getText, safely } from '@causeline/core/base';
import { type SetupProblem, createAdapter } from '../recorder.js';
import { checkSdk } from '../sdk.js';
import type { Crash } from '../translate.js';
import { inTurn } from './in-turn.js';
import { nativeRecordOf } from './record.js';
import { followUser } from './user-id.js';

interface CustomKey {
  key: string;
  value: string;
  type: 'string';
}

/** The `FirebaseCrashlytics` export of `@capacitor-firebase/crashlytics`. */
interface CapacitorPlugin {
  log(options: { message: string }): Promise<void>;
  setCustomKey(options: CustomKey): Promise<void>;
  setUserId?(options: { userId: string }): Promise<void>;
  recordException(options: {
    message: string;
    stacktrace: { functionName: string; fileName: string; lineNumber: number }[];
    keysAndValues: CustomKey[];
  }): Promise<void>;
}

/** Sends each report to Crashlytics through Capacitor, as one chained stack with the root cause first. */
export function crashlyticsCapacitor(plugin: CapacitorPlugin | undefined): Adapter {
  checkSdk(
    plugin,
    ['log', 'setCustomKey', 'recordException'],
    "crashlyticsCapacitor: pass the plugin, as in crashlyticsCapacitor(FirebaseCrashlytics) after import { FirebaseCrashlytics } from '@capacitor-firebase/crashlytics'",
  );
  const nextUserId = followUser();
  return createAdapter('crashlytics-capacitor', () =>
    plugin
      ? {
          record: inTurn((crash: Crash, isLive: boolean) =>
            record(plugin, crash, nextUserId(crash, isLive)).catch(explain),
          ),
        }
      : {
          problem:
            'the Crashlytics plugin is missing. Install @capacitor-firebase/crashlytics and pass its FirebaseCrashlytics to crashlyticsCapacitor()',
        },
  );
}

async function record(
  plugin: CapacitorPlugin,
  crash: Crash,
  userId: string | undefined,
): Promise<'delivered'> {
  const { message, frames, keys, log } = nativeRecordOf(crash);
  const keysAndValues = Object.entries(keys).map(([key, value]): CustomKey => ({
    key,
    value,
    type: 'string',
  }));
  await Promise.all([
    userId !== undefined && plugin.setUserId?.({ userId }),
    ...log.map((line) => plugin.log({ message: line })),
    // iOS ignores the keys of an exception that has frames, so there they are set on the session.
    ...(isAndroid() ? [] : keysAndValues.map((entry) => plugin.setCustomKey(entry))),
  ]);
  await plugin.recordException({
    message,
    // A frame has no column here, and without one a minified frame cannot be traced to its source.
    stacktrace: frames.map(({ function: functionName, file, line, column }) => ({
      functionName,
      fileName: `${file}:${line}:${column}`,
      lineNumber: line,
    })),
    keysAndValues,
  });
  return 'delivered';
}

function explain(error: unknown): SetupProblem {
  if (getText(error, 'code') !== 'UNIMPLEMENTED') throw error;
  return {
    problem:
      'the Crashlytics plugin is not implemented on this platform. On the web use crashlytics(), and on a device run npx cap sync',
  };
}

function isAndroid(): boolean {
  const capacitor = get(globalThis, 'Capacitor') as { getPlatform(): string };
  return safely(() => capacitor.getPlatform()) === 'android';
}
