// Sentry and Causeline may both catch one error. Whichever has it first waits a moment for the other,
// so that there is one event: the SDK's, with the report added to it.

import { isObject, isThenable } from '@causeline/core/base';
import {
  type Failure,
  type SdkFirst,
  type SdkTools,
  isCrash,
  thrownOf,
} from '@causeline/core/for-adapters';
import type { Event } from '@sentry/core';
import { caughtBy } from '../event/event.js';
import type { Runtime } from '../runtimes/runtime.js';
import type { Connection, PendingEvent } from '../pending-event.js';
import { type Unprocessed, isFromWrapper } from '../private-members.js';
import { valueOf } from './enter.js';
import type { Pipeline } from './pipeline.js';
import { afterThisTask, afterThisTick, atTheLatest, createWaits } from './waits.js';

// The mechanisms of `GlobalHandlers`: onerror, auto.browser.global_handlers.onunhandledrejection
const OF_THE_WINDOW = /^(?:.+\.global_handlers\.)?on(?:error|unhandledrejection)$/;

export interface Pairing extends Pick<SdkFirst, 'caught' | 'skip'> {
  /** Takes an event that the SDK has captured. Returns the SDK's promise if it is processed now. */
  caughtBySdk(connection: Connection, unprocessed: Unprocessed): PromiseLike<Event> | undefined;
  /** Whether the SDK has processed this error by itself. Only a crash then gets a second event. */
  isSent(failure: Failure): boolean;
  /** Adds a report to the event of the SDK's that waits for it, if there is one. */
  joinCaught(pending: PendingEvent): boolean;
  /** Holds a report's event back, if the SDK may be about to capture its error. */
  awaitSdk(pending: PendingEvent, connection: Connection): boolean;
  endWaits(): void;
}

/** The errors that an SDK has captured and processed by itself. They outlast a second `init`. */
const sent = /* @__PURE__ */ new WeakMap<
  object,
  { readonly id: string; readonly isCrash: boolean }
>();

export function createPairing(
  core: SdkTools,
  pipeline: Pipeline,
  untilPassed: NonNullable<Runtime['untilPassed']> = () => afterThisTask,
): Pairing {
  const waits = createWaits();
  // In a page, promises run between one listener and the next.
  const afterHandlers = core.watchesWindow ? afterThisTask : afterThisTick;

  /** The primitive of the last `join`. If the SDK catches it again, that is a new failure. */
  let joined: unknown;

  function sentAs(value: unknown, isFatal: boolean): string | undefined {
    const event = sent.get(value as object);
    return event && (event.isCrash || !isFatal) ? event.id : undefined;
  }

  function join(
    pending: PendingEvent,
    { unprocessed, inContext }: PendingEvent,
  ): ReturnType<Pipeline['run']> {
    const { event, hint } = unprocessed as Unprocessed;
    const failure = pending.failure as Failure;
    const ours = caughtBy(failure);
    const handled = !!ours.handled && hint.mechanism?.handled !== false;
    joined = isObject(failure.thrown) ? undefined : failure.thrown;
    event.event_id = hint.event_id = failure.id;
    hint.mechanism = { ...ours, ...hint.mechanism, handled };
    if (isThenable(hint.originalException)) hint.originalException = failure.thrown;
    return pipeline.run(Object.assign(pending, { unprocessed, inContext }));
  }

  return {
    caughtBySdk(connection, unprocessed) {
      const { event, hint } = unprocessed;
      const { originalException: thrown, mechanism, event_id: id = '' } = hint;
      if (!event.exception && !mechanism) return unprocessed.process();
      const isOfWindow =
        core.watchesWindow && (isFromWrapper(hint) || OF_THE_WINDOW.test(mechanism?.type ?? ''));
      const isAutomatic = isOfWindow || mechanism?.handled === false;
      const value = (isOfWindow && (thrown ?? null) === null && event.message) || thrownOf(thrown);

      // `hasReported` runs the host's `reportDeferred`, which may add the wait that is taken below.
      const isReported = core.hasReported(value);
      const wait = waits.take(
        value,
        isAutomatic ? ['uncaught', 'logged', 'skipped'] : ['uncaught'],
      );
      if (wait) return wait.pending && join(wait.pending, { unprocessed });
      if (isReported && (isObject(value) || (isAutomatic && !isOfWindow && value !== joined)))
        return undefined;

      const noteSent = (): unknown =>
        isObject(value) && sent.set(value, { id, isCrash: event.level === 'fatal' });
      if (!isOfWindow && !(isAutomatic && core.hasHook()))
        return (noteSent(), unprocessed.process());
      const pending: PendingEvent = { unprocessed };
      pipeline.open(pending, connection);
      pipeline.postpone(pending);
      const end = (): unknown => (noteSent(), pipeline.run(pending));
      waits.add(
        { kind: 'caught', value, pending, end },
        isOfWindow ? atTheLatest : untilPassed(unprocessed),
      );
      return undefined;
    },

    caught(value, isFatal) {
      // The window says only this when `sentryWrapped` rethrows an error from another origin.
      const isHidden = value === 'Script error.';
      const wait = waits.find(
        'caught',
        ({ value: held, pending }) =>
          Object.is(held, value) || (isHidden && isFromWrapper(pending?.unprocessed?.hint)),
      );
      const id = wait ? wait.pending?.unprocessed?.hint.event_id : sentAs(value, isFatal);
      return id ? { id, thrown: wait ? wait.value : value } : undefined;
    },

    isSent: (failure) => !!sentAs(thrownOf(failure.thrown), isCrash(failure)),

    joinCaught(pending) {
      const caught = waits.take(thrownOf(valueOf(pending.failure as Failure)), ['caught'])?.pending;
      if (!caught) return false;
      join(pending, caught);
      pipeline.close(caught);
      return true;
    },

    awaitSdk(pending, connection) {
      const failure = pending.failure as Failure;
      const unprocessed = pending.unprocessed as Unprocessed;
      const kind = waitOf(failure, connection);
      if (!kind) return false;
      unprocessed.hint.originalException = valueOf(failure);
      pipeline.postpone(pending);
      const end = (isEarly: boolean): unknown =>
        (!isEarly || failure.origin.message) && connection.handlerFor(failure)?.mayDecline
          ? pipeline.close(pending)
          : pipeline.run(pending);
      const until = kind === 'logged' ? untilPassed(unprocessed) : afterHandlers;
      waits.add({ kind, value: thrownOf(valueOf(failure)), pending, end }, until);
      return true;
    },

    skip(thrown, { message, uncaught }) {
      const value = message ?? thrown;
      const caught = waits.take(value, ['caught'])?.pending;
      if (caught) pipeline.close(caught);
      else if (uncaught) waits.add({ kind: 'skipped', value }, afterHandlers);
    },

    endWaits: waits.endAll,
  };
}

/** Why a failure waits for the SDK to capture it too. One from before `init` never waits. */
export function waitOf(
  failure: Failure,
  connection: Connection,
): 'uncaught' | 'logged' | undefined {
  const { timestamp, logged, uncaught } = failure.origin;
  if (timestamp) return undefined;
  if (logged) return 'logged';
  return uncaught && connection.handlerFor(failure) ? 'uncaught' : undefined;
}
