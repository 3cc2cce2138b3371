// As a Node process ends, the client still makes each envelope, and Causeline posts it.

import type { ExitRequest, Outcome } from '@causeline/core';
import { get, holdUntil, put, safely } from '@causeline/core/base';
import { isCrash } from '@causeline/core/for-adapters';
import type { Client, Envelope, Transport } from '@sentry/core';
import type { AtExit, Connection } from '../connection.js';
import type { Sdk } from '../sdk.js';
import { FILTERED, type Job } from '../send/job.js';
import { limitOf } from '../send/rate-limit.js';
import { watchTransport } from '../send/transport.js';
import { setUpOnce } from '../set-up-once.js';
import { endpointOf } from './endpoint.js';
import { type Envelopes, errorIdOf, watchEnvelopes } from './envelopes.js';
import { type Hurry, takeOverProcessors } from './processors.js';

/** The key, on a client, of what has been put into it. */
const TAPS: unique symbol = /* @__PURE__ */ Symbol.for('causeline.sentry.exit');

/** Marks a client whose flushes hold the process. */
const HOLDS: unique symbol = /* @__PURE__ */ Symbol.for('causeline.sentry.holds');

interface Taps extends Envelopes {
  readonly hurry: Hurry;
}

/** There is no such way for a client that is known to need the event loop. */
export function prepareExit(sdk: Sdk, connection: Connection): AtExit | undefined {
  const { client, sender, hasSpotlight } = connection;
  setUpOnce(client, HOLDS, () => holdWhileFlushing(client));
  const endpoint = endpointOf(sdk, client);
  const transport = client.getTransport();
  const watch = watchTransport(client);
  if (!endpoint || !transport || !watch || hasSpotlight || hasAsyncHook(client)) return undefined;
  const taps = tapsOf(client, transport);
  /** The envelopes of the reports that were finished along with another, until they are asked for. */
  const finished = new Map<string | undefined, Envelope>();

  /** Hurries the client through its events and `work`. Gives the envelopes that are no report's. */
  function collect(work?: () => void): Envelope[] {
    return taps
      .divert(() => taps.hurry(work))
      .filter((envelope) => {
        const id = errorIdOf(envelope);
        return !(sender.isOwn(id) && finished.set(id, envelope));
      });
  }

  const isFiltered = (context: Job['context']): boolean =>
    isIdle(client) && sender.isFiltered(context);

  /** Has the client finish a report's event. Gives all else that has yet to get to Sentry. */
  function finish(job: Job): Envelope[] {
    const { report, context } = job;
    const others = [...taps.unanswered].filter((envelope) => !sender.isOwn(errorIdOf(envelope)));
    taps.unanswered.clear();
    others.push(...collect());
    const { event } = context;
    // A crash listener may have ended the process since the client took the event.
    if (event && event.level === context.report?.level) event.level = report.level;
    if (!event || !finished.has(event.event_id)) others.push(...collect(() => sender.begin(job)));
    let hasSpare = true;
    while (hasSpare && !context.event && isFiltered(context))
      others.push(...collect(() => (hasSpare = sender.trySpare(context))));
    if (isCrash(report)) others.push(...collect(() => flush(client)));
    return others;
  }

  /** What goes along with a report does not decide what becomes of it. */
  const along = (envelope: Envelope): ExitRequest => ({
    ...endpoint(envelope),
    outcome: () => 'delivered',
  });

  return (job) => {
    const { context, explain } = job;
    const others = finish(job);
    const { event } = context;
    const envelope = event && finished.get(event.event_id);
    if (!envelope) {
      if (isFiltered(context)) {
        explain?.(FILTERED);
        return others.map(along);
      }
      // A hook of the app's has answered with a promise. The event is left to `send`.
      for (const other of others) transport.send(other).then(undefined, () => {});
      return undefined;
    }
    finished.delete(event.event_id);

    // A limit on errors does not hold for the rest, such as the session that has crashed.
    if (Date.now() <= watch.limitedUntil) {
      const rest = others.filter((other) => !errorIdOf(other));
      if (rest.length === 0) return limited(explain);
      return rest.map((other) => ({ ...endpoint(other), outcome: (_, say) => limited(say) }));
    }
    const request: ExitRequest = {
      ...endpoint(envelope),
      outcome: ({ status: statusCode, headers }) =>
        statusCode === 429 ? { retryAfterMs: limitOf({ statusCode, headers }) } : undefined,
    };
    return [request, ...others.map(along)];
  };
}

/** `close` flushes too. */
function holdWhileFlushing(client: Client): true {
  const own = client.flush.bind(client);
  put(client, 'flush', (timeout?: number) => holdUntil(own(timeout)), false);
  return true;
}

function limited(explain: Job['explain']): Outcome {
  explain?.({ status: 429 });
  return { retryAfterMs: Infinity };
}

function tapsOf(client: Client, transport: Transport): Taps {
  return setUpOnce(client, TAPS, () => ({
    ...watchEnvelopes(transport),
    hurry: takeOverProcessors(client),
  }));
}

function hasAsyncHook(client: Client): boolean {
  const { beforeSend, integrations } = client.getOptions();
  const hooks = [
    beforeSend,
    ...integrations.map((integration) => get(integration, 'processEvent')),
  ];
  return hooks.some((hook) => get(hook, Symbol.toStringTag) === 'AsyncFunction');
}

/** Sentry's own crash handler sends the sessions, logs, spans and counts of dropped events that wait. */
function flush(client: Client): void {
  client.emit('flush');
  if (client.getOptions().sendClientReports)
    safely(() => (client as unknown as { _flushOutcomes(): void })._flushOutcomes());
}

/** The public way to ask takes a timer. */
function isIdle(client: Client): boolean {
  return get(client, '_numProcessing') === 0;
}
