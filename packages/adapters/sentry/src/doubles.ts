import { isObject, isThenable } from '@causeline/core/base';
import type { Event } from '@sentry/core';
import { type Hint, NOTE } from './note.js';
import type { Tools } from './older-copies.js';

/** How long an error that Sentry caught by itself waits for Causeline's handlers to see it too. */
const GRACE_MS = 10;

/** And for how many more turns of Node's event loop. Express takes one to leave each router. */
const GRACE_TURNS = 8;

/**
 * Drops an event that Sentry made by itself if Causeline reports the same error. That report is the
 * better one: it is limited, stored, and reaches every vendor. An error let through is added to `sent`.
 */
export function unlessDouble(
  event: Event,
  hint: Hint,
  tools: Pick<Tools, 'hasReported' | 'watchesWindow'>,
  sent: WeakSet<object>,
): Event | null | Promise<Event | null> {
  if (!hint[NOTE] || hint[NOTE].finish) return event;
  // The host decides on these: they may be noise, ignored, or no object to know them by.
  if (tools.watchesWindow && reachesWindow(hint)) return null;
  if (event.message) return event;

  const thrown = hint.originalException;
  // Version 9 names a rejection's promise in place of its reason. The host sees every rejection.
  if (isThenable(thrown) && hint.mechanism?.type === 'onunhandledrejection') return null;
  // Reading source lines may have held the event up since its capture.
  const isDouble = (): boolean =>
    tools.hasReported(thrown, event.timestamp && event.timestamp * 1000);
  const decide = (): Event | null => {
    if (isDouble()) return null;
    if (isObject(thrown)) sent.add(thrown);
    return event;
  };
  return isAutomatic(event) && !isDouble() ? grace().then(decide) : decide();
}

/** Time alone would not do: on a busy server, one turn of the event loop takes longer. */
async function grace(): Promise<void> {
  await new Promise((resolve) => setTimeout(resolve, GRACE_MS));
  const { setImmediate } = globalThis as { setImmediate?: (callback: () => void) => unknown };
  if (!setImmediate) return;
  for (let turn = 0; turn < GRACE_TURNS; turn++) {
    await new Promise<void>((resolve) => setImmediate(resolve));
  }
}

/** Whether one of Sentry's own handlers or wrappers caught the error, and will pass it on. */
function isAutomatic(event: Event): boolean {
  return !!event.exception?.values?.some(({ mechanism }) => mechanism?.handled === false);
}

/** Whether the browser SDK caught the error in a global handler, or in a wrapper that rethrows it. */
function reachesWindow(hint: Hint): boolean {
  return (
    'sentryWrappedCatchSite' in hint ||
    /\bon(?:error|unhandledrejection)$/.test(hint.mechanism?.type ?? '')
  );
}
