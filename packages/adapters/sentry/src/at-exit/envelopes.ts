import { get } from '@causeline/core/base';
import type { Envelope, Transport } from '@sentry/core';

/** A second copy of these would be counted again. */
const COUNTS: readonly unknown[] = ['session', 'sessions', 'client_report', 'trace_metric'];

/** Keeps a client's envelopes from a transport that will not get another turn to send them. */
export interface Envelopes {
  /** What the transport has been given and has no answer to, if it may safely arrive twice. */
  readonly unanswered: Set<Envelope>;
  /** Runs `work`, and gives the envelopes that the transport would have got meanwhile. */
  divert(work: () => void): Envelope[];
}

export function watchEnvelopes(transport: Transport): Envelopes {
  const unanswered = new Set<Envelope>();
  const send = transport.send.bind(transport);
  let diverted: Envelope[] | undefined;

  transport.send = (envelope) => {
    if (diverted) {
      diverted.push(envelope);
      return new Promise(() => {});
    }
    const answer = send(envelope);
    if (!COUNTS.includes(typeOf(envelope))) {
      const forget = (): boolean => unanswered.delete(envelope);
      unanswered.add(envelope);
      answer.then(forget, forget);
    }
    return answer;
  };

  return {
    unanswered,
    divert(work) {
      const list: Envelope[] = (diverted = []);
      try {
        work();
      } finally {
        diverted = undefined;
      }
      return list;
    },
  };
}

export function errorIdOf(envelope: Envelope): string | undefined {
  return typeOf(envelope) === 'event' ? (envelope[0].event_id as string | undefined) : undefined;
}

function typeOf([, [first]]: Envelope): unknown {
  return get(first?.[0], 'type');
}
