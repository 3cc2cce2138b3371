// As a Node process ends, the client still builds each event, and Causeline posts it.

import type { ExitRequest, Outcome, Problem } from '@causeline/core';
import { get, holdUntil, put, safely } from '@causeline/core/base';
import type { OtherRequest } from '@causeline/core/for-adapters';
import type { Client, Envelope } from '@sentry/core';
import { hasSpotlight } from '../runtimes/spotlight.js';
import type { Connection } from '../pending-event.js';
import { flushOutcomes } from '../private-members.js';
import type { Sdk } from '../sdk.js';
import { limitOf } from '../transport/rate-limit.js';
import type { SdkTransport } from '../transport/transport.js';
import { endpointOf } from './endpoint.js';
import { takeOverProcessors } from './processors.js';

/** Envelope item types that Sentry would count twice if they were posted again at exit. */
const COUNTS: readonly unknown[] = ['session', 'sessions', 'client_report', 'trace_metric'];

/** One client's part in sending at exit. */
interface AtExit {
  /** Finishes the events that the client is working on, and those that `work` gives it. */
  finishEvents(work?: () => void): void;
  requestFor(envelope: Envelope, explain: (problem: Problem) => void): ExitRequest | Outcome;
  /** The sessions, logs, spans and messages that have not arrived. Sentry's own crash handler sends them too. */
  otherRequests(): OtherRequest[];
}

const prepared = /* @__PURE__ */ new WeakMap<Connection, AtExit>();

/** Undefined for a client that needs the event loop, as with an async `beforeSend` or a proxy. */
export function atExitOf(connection: Connection | undefined): AtExit | undefined {
  return connection && prepared.get(connection);
}

export function prepareExit(connection: Connection, sdk: Sdk): void {
  const { client, sdkTransport } = connection;
  holdWhileFlushing(client);
  const endpoint = endpointOf(sdk, client);
  if (!endpoint || !sdkTransport || hasSpotlight(client) || hasAsyncHook(client)) return;
  const finishEvents = takeOverProcessors(client);
  const { unanswered, divert } = watchOthers(sdkTransport);

  prepared.set(connection, {
    finishEvents: (work) => divert(() => finishEvents(work)),
    requestFor(envelope, explain) {
      if (Date.now() <= sdkTransport.limitedUntil)
        return (explain({ status: 429 }), { retryAfterMs: Infinity });
      return {
        ...endpoint(envelope),
        outcome: ({ status: statusCode, headers }) =>
          statusCode === 429 ? { retryAfterMs: limitOf({ statusCode, headers }) } : undefined,
      };
    },
    otherRequests() {
      divert(() => finishEvents(() => safely(() => (client.emit('flush'), flushOutcomes(client)))));
      const isLimited = Date.now() <= sdkTransport.limitedUntil;
      // A limit on errors does not hold for the rest, such as the session that has crashed.
      const envelopes = [...unanswered].filter((one) => !isLimited || typeOf(one) !== 'event');
      unanswered.clear();
      return envelopes.map((envelope) => ({
        ...endpoint(envelope),
        sendInProcess: () => void sdkTransport.send(envelope, true).then(undefined, () => {}),
      }));
    },
  });
}

/**
 * Tracks the SDK's other envelopes, such as logs and spans, until Sentry answers. During `divert`
 * they are only collected, since the transport cannot send once the event loop has stopped.
 */
function watchOthers(sdkTransport: SdkTransport): {
  unanswered: Set<Envelope>;
  divert(work: () => void): void;
} {
  const unanswered = new Set<Envelope>();
  const { send } = sdkTransport;
  let isDiverted = false;

  sdkTransport.send = (envelope, isReport) => {
    const answer = isDiverted ? new Promise<never>(() => {}) : send(envelope);
    if (!isReport && (isDiverted || !COUNTS.includes(typeOf(envelope)))) {
      const forget = (): boolean => unanswered.delete(envelope);
      unanswered.add(envelope);
      answer.then(forget, forget);
    }
    return answer;
  };

  return {
    unanswered,
    divert(work) {
      const outer = isDiverted;
      isDiverted = true;
      try {
        work();
      } finally {
        isDiverted = outer;
      }
    },
  };
}

function typeOf([, [first]]: Envelope): unknown {
  return get(first?.[0], 'type');
}

/** Keeps the process alive during `client.flush`, which `client.close` calls too. */
function holdWhileFlushing(client: Client): void {
  const own = client.flush.bind(client);
  put(client, 'flush', (timeout?: number) => holdUntil(own(timeout)), false);
}

function hasAsyncHook(client: Client): boolean {
  const { beforeSend, integrations } = client.getOptions();
  const hooks = [
    beforeSend,
    ...integrations.map((integration) => get(integration, 'processEvent')),
  ];
  return hooks.some((hook) => get(hook, Symbol.toStringTag) === 'AsyncFunction');
}
