import { get } from '@causeline/core/base';
import type { Envelope, Transport } from '@sentry/core';

/** Keeps a client's envelopes from a transport that will not get another turn to send them. */
export interface Envelopes {
  /** The errors that the transport has been given, and has no answer to. Sentry drops a second copy. */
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
    if (errorIdOf(envelope)) {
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

export function errorIdOf([header, [first]]: Envelope): string | undefined {
  return get(first?.[0], 'type') === 'event' ? (header.event_id as string | undefined) : undefined;
}
