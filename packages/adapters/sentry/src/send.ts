import type { AdapterTools, Outcome, Problem, Report } from '@causeline/core';
import { IS_PAGE, isThenable, sleep } from '@causeline/core/base';
import { isCrash } from '@causeline/core/for-adapters';
import type { Envelope } from '@sentry/core';
import { type Connection, FILTERED, type PendingEvent } from './pending-event.js';
import { envelopeOf } from './transport/envelope.js';
import { type Posted, UNCONFIRMED } from './transport/transport.js';

/** Spotlight gives no answer. This is the time that its request is given to leave. */
const SPOTLIGHT_MS = 200;

/** One attempt at one report. */
export interface Attempt {
  readonly report: Report;
  readonly pending: PendingEvent;
  readonly connection: Connection | undefined;
  readonly explain: (problem: Problem) => void;
  readonly print: AdapterTools['print'];
}

/** The envelope to send, or the outcome of a report that has nowhere to go or no need to. */
export function envelopeFor({
  report,
  pending,
  connection,
  explain,
  print,
}: Attempt): Envelope | Outcome {
  const { event, origin, dropped, settled = 0, repeats = 0 } = pending;
  if (!connection) {
    explain({ reason: 'Sentry is not set up', advice: 'Check its SDK and its DSN' });
    // What an earlier process stored is kept for one that can send it.
    if (origin ?? event) return 'retry';
    print(report);
    return 'delivered';
  }
  if (dropped || !connection.isEnabled) return (explain(FILTERED), 'delivered');
  // The outbox keeps the report for the next start.
  if (!connection.isOpen() || !event)
    return (explain({ reason: 'its client has been closed' }), 'retry');
  const occurrences = report.occurrences + repeats - settled;
  return occurrences > 0
    ? envelopeOf({ ...report, occurrences }, pending, connection.client)
    : 'delivered';
}

/** Gives an envelope to the SDK's transport, and through no hook again. */
export function post(
  envelope: Envelope,
  { report, pending, connection, explain }: Attempt,
): Outcome | Promise<Outcome> {
  const { client, sdkTransport, afterCrash } = connection as Connection;
  if (!sdkTransport) {
    // The client has sent it by itself, unless an earlier process stored it.
    if (!pending.connection) void client.sendEnvelope(envelope);
    return sleep(SPOTLIGHT_MS).then(() => (explain(UNCONFIRMED), 'delivered'));
  }

  function conclude({ outcome, problem, response = {} }: Posted): Outcome | Promise<Outcome> {
    if (problem) explain(problem);
    // Replay starts recording on a 2xx answer, which an earlier visit's error must not cause.
    pending.answer?.(pending.origin ? {} : response);
    pending.answer = undefined;
    const isLast = !IS_PAGE && outcome === 'delivered' && isCrash(report) && !!pending.serial;
    return (isLast && afterCrash?.()?.then(() => outcome)) || outcome;
  }
  const posted = sdkTransport.post(envelope);
  return isThenable(posted) ? (posted as Promise<Posted>).then(conclude) : conclude(posted);
}
