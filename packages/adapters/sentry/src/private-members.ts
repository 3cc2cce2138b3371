// Every member of the SDK that is not public and is used all the same, and what happens if it goes.
// None of them is needed for an event to arrive.

import { get, put } from '@causeline/core/base';
import type { Client, Event, EventHint, Scope, Transport } from '@sentry/core';

/** An event that the SDK has made, and has not yet shown to any hook. */
export interface Unprocessed {
  readonly event: Event;
  readonly hint: EventHint;
  current: Scope;
  isolation: Scope;
  /** Runs the SDK's pipeline. It rejects if the event is filtered or sampled out. */
  process(this: Unprocessed): PromiseLike<Event>;
}

type ProcessEvent = (
  event: Event,
  hint: EventHint,
  current: Scope,
  isolation: Scope,
) => PromiseLike<Event>;

/**
 * Passes each error event to `intercept` in place of `_processEvent`. No public signal says which event
 * was dropped, or lets one wait outside the client's buffer.
 *
 * False if the member has gone or changed. The adapter then warns, and every event is processed at once, in
 * the current scopes. One that has not reached the transport in two seconds counts as filtered.
 */
export function interceptEvents(
  client: Client,
  intercept: (unprocessed: Unprocessed) => PromiseLike<Event>,
): boolean {
  const own = get(client, '_processEvent') as ProcessEvent | undefined;
  // Version 8 passes no isolation scope.
  if (get(own, 'length') !== 4 || !get(client, '_captureEvent')) return false;
  function process(this: Unprocessed): PromiseLike<Event> {
    return (own as ProcessEvent).call(client, this.event, this.hint, this.current, this.isolation);
  }
  const wrapped: ProcessEvent = (event, hint, current, isolation) => {
    const unprocessed = { event, hint, current, isolation, process };
    return event.type ? unprocessed.process() : intercept(unprocessed);
  };
  put(client, '_processEvent', wrapped, false);
  return true;
}

/**
 * Captures an event through `_captureEvent`, which minds neither the SDK's mark on an error nor a full
 * buffer. Without it, `captureEvent` does what the SDK alone would.
 */
export function captureRegardless(client: Client, event: Event, hint: EventHint): void {
  const capture = get(client, '_captureEvent') ?? get(client, 'captureEvent');
  (capture as Client['captureEvent']).call(client, event, hint);
}

/** Puts a transport in the place of one that is frozen. Without `_transport`, the SDK sends unwatched. */
export function replaceTransport(client: Client, transport: Transport): void {
  if (get(client, '_transport')) put(client, '_transport', transport);
}

/**
 * Whether the browser SDK has caught an error in its wrapper of a timer or a listener, and is about to
 * rethrow it. Without this hint, such an event does not wait for the window's, and is not rate-limited.
 */
export function isFromWrapper(hint: EventHint | undefined): boolean {
  return get(hint, 'sentryWrappedCatchSite') !== undefined;
}

/** Sends the counts of dropped events at once. Without `_flushOutcomes`, a crash does not take them along. */
export function flushOutcomes(client: Client): void {
  const flush = get(client, '_flushOutcomes');
  if (client.getOptions().sendClientReports && typeof flush === 'function') flush.call(client);
}

/**
 * The debug ids that Sentry's bundler plugins leave in globals, by the stack of an error from each file.
 * Without them, a report that is stored before its event is built takes the ids of the next release.
 */
export function debugIdsByStack(): [stack: string, id: string][] {
  return ['_sentryDebugIds', '_debugIds'].flatMap((name) =>
    Object.entries((get(globalThis, name) ?? {}) as Record<string, string>),
  );
}
