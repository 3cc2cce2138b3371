// React Native Firebase has no fatal event of its own. It sets a custom key to a time just ahead, and
// the backend takes the session's last event up to that time for the crash.

import { later } from '@causeline/core/base';
import { inTurn } from './in-turn.js';

const FATAL_KEY = 'com.firebase.crashlytics.reactnative.fatal';

/** The key's time is up to two seconds ahead, and counts in whole seconds. */
const FATAL_WINDOW_MS = 3000;

/** The custom key that makes the next event the fatal one, with the SDK's own margin. */
export function fatalKey(): Record<string, string> {
  return { [FATAL_KEY]: `${Math.ceil(Date.now() / 1000) + 1}` };
}

/** Runs the recording of one event, once those before it are done. */
export type EventQueue = (record: () => Promise<unknown>, isFatal: boolean) => Promise<unknown>;

/** Orders events so that Crashlytics cannot take a non-fatal event for the fatal one. */
export function createEventQueue(): EventQueue {
  const next = inTurn((record: () => Promise<unknown>) => record());
  let fatalWindow = Promise.resolve();
  let closeWindow = (): void => {};
  let fatalsWaiting = 0;

  return async (record, isFatal) => {
    if (!isFatal) return next(() => fatalWindow.then(record));
    // This fatal event sets `FATAL_KEY` again, so the previous one's window can end now.
    closeWindow();
    fatalsWaiting++;
    // A crash also flushes the rate limiter's counts, later in this tick. Record those first.
    await Promise.resolve();
    return next(() =>
      record().finally(() => {
        if (--fatalsWaiting > 0) return;
        fatalWindow = new Promise((resolve) => later(FATAL_WINDOW_MS, (closeWindow = resolve)));
      }),
    );
  };
}
