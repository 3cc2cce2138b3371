import type { Adapter } from '@causeline/core';
import { safely } from '@causeline/core/base';
import { NO_ANSWER } from '@causeline/core/for-adapters';
import type { SentryAdapter } from '../adapter.js';
import type { PendingEvent } from '../pending-event.js';
import { envelopeFor } from '../send.js';
import { atExitOf } from './client.js';

/** Gives the adapter its `requestAtExit`. `requireSdk` loads at once an SDK that the app imports late. */
export function sendingAtExit(
  { adapter, loader, adopt, current, attemptOf, prepare }: SentryAdapter,
  requireSdk?: () => unknown,
): Adapter<PendingEvent> {
  const requestAtExit: Adapter<PendingEvent>['requestAtExit'] = (report, pending = {}, explain) => {
    const attempt = attemptOf(report, pending, explain);
    const atExit = atExitOf(attempt.connection);
    // A report from the outbox has bypassed core's queue, so `prepare` has yet to be called for it.
    atExit?.finishEvents(() => pending.prepared ?? prepare(report, pending, () => {}));
    // A hook of the app's has answered with a promise. The event is left to `send`.
    if (pending.prepared || (attempt.connection && !atExit)) return undefined;
    // Sentry's `OnUncaughtException` has already waited for this event, and closed the client.
    if (pending.answer && !attempt.connection?.isOpen()) return (explain(NO_ANSWER), 'retry');
    const envelope = envelopeFor(attempt);
    return Array.isArray(envelope) ? atExit?.requestFor(envelope, explain) : envelope;
  };

  return Object.defineProperty(adapter, 'requestAtExit', {
    enumerable: true,
    get() {
      if (requireSdk && loader.isLoading()) safely(() => adopt(requireSdk()));
      return safely(() => atExitOf(current())) && requestAtExit;
    },
  });
}
