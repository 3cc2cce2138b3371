// The ways in which a failure is handed to the SDK.

import type { Report } from '@causeline/core';
import { get, isError, isObject, safely } from '@causeline/core/base';
import { type Failure, frameLine, stackLinesOf } from '@causeline/core/for-adapters';
import type { Client, Event, EventHint, Scope } from '@sentry/core';
import { caughtBy } from '../event/event.js';
import type { PendingEvent } from '../pending-event.js';
import { type Unprocessed, captureRegardless } from '../private-members.js';

/** What the SDK reads of an error, beside its own fields. */
const READ = ['message', 'stack', 'cause', 'errors'];

/** The thrown value, or the message of an `error` event that had none, as the SDK would see it. */
export function valueOf({ thrown, origin }: Failure): unknown {
  return origin.message ?? thrown;
}

/**
 * Captures a failure now, in its live scopes. `leavesUnmarked` keeps `__sentry_captured__` off the
 * error. `hasEntered` is false if the SDK dropped the event as a duplicate or for a full buffer.
 */
export function enter(
  client: Client,
  failure: Failure,
  leavesUnmarked: boolean,
  hasEntered: () => boolean,
): void {
  const thrown = valueOf(failure);
  const bare = { event_id: failure.id, mechanism: caughtBy(failure) };
  const hint = { originalException: thrown, syntheticException: callSiteOf(failure), ...bare };
  if (!isReadable(client, thrown)) return captureRegardless(client, { level: 'error' }, bare);

  if (!leavesUnmarked) client.captureException(thrown, hint);
  else
    withEventOf(client, hint, (event) =>
      client.captureEvent(event, { ...hint, originalException: undefined }),
    );
  if (!hasEntered()) withEventOf(client, hint, (event) => captureRegardless(client, event, hint));
}

/** Captures a report that was stored, or made before the SDK had loaded. */
export function captureDeferred(
  client: Client,
  report: Report,
  { failure, origin }: PendingEvent,
): void {
  const { id, level, timestamp } = report;
  const known: Event = { ...origin, event_id: id, timestamp: timestamp / 1000, level };
  const hint: EventHint = { event_id: id, mechanism: caughtBy(report) };
  if (!failure || !isReadable(client, valueOf(failure)))
    return captureRegardless(client, known, hint);
  Object.assign(hint, {
    originalException: valueOf(failure),
    syntheticException: callSiteOf(failure),
  });
  withEventOf(client, hint, (event) => captureRegardless(client, { ...event, ...known }, hint));
}

/** A late event must not take the user of whatever is running now, nor become the last event. */
export function emptyScopes(unprocessed: Unprocessed, client: Client, isStored: boolean): void {
  const { current, isolation } = unprocessed;
  const Empty = current.constructor as new () => Scope;
  Object.assign(unprocessed, { current: new Empty(), isolation: new Empty() });
  if (isStored) return;
  // The SDK was loaded for this failure, so its session and its initial scope are the failure's.
  unprocessed.current.update(client.getOptions().initialScope);
  unprocessed.current.setSession(current.getSession() ?? isolation.getSession());
}

/** Calls `use` synchronously, since `eventFromException` returns a `SyncPromise`. */
function withEventOf(client: Client, hint: EventHint, use: (event: Event) => unknown): void {
  void client.eventFromException(hint.originalException, hint).then(use);
}

/** The hint's `syntheticException`, with the frames of the app's call and none of Causeline's. */
function callSiteOf({ origin: { site } }: Failure): Error {
  const lines = stackLinesOf(site).slice(1);
  const stack = ['Error', ...lines.map((text) => frameLine({ text }))].join('\n');
  return { name: 'Error', message: '', stack };
}

/** A throw in the SDK's event builder would make each later `flush` of the client time out. */
export function isReadable(client: Client, thrown: unknown): boolean {
  const isPlainError = isError(thrown) && typeof get(thrown, 'name') === 'string';
  const read = (): unknown => {
    // Its integrations follow the causes, and copy the fields.
    if (isObject(thrown))
      for (const key of [...READ, ...Object.keys(thrown)]) Reflect.get(thrown, key);
    return isPlainError || client.eventFromException(thrown, {});
  };
  return !!safely(read);
}
