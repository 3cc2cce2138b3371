import type { Outcome } from '@causeline/core';
import { get, put } from '@causeline/core/base';
import { outcomeOfStatus } from '@causeline/core/for-adapters';
import type { Client, Envelope, Transport, TransportMakeRequestResponse } from '@sentry/core';
import { limitOf } from './rate-limit.js';

/** The key, on a transport, of its one watch. Every `init` and every copy of Causeline shares it. */
const WATCH: unique symbol = /* @__PURE__ */ Symbol.for('causeline.sentry.transport');

/** The smallest buffer that a transport has by default. */
const DEFAULT_BUFFER_SIZE = 30;

/** Who waits to hear what became of an event, by its id. The entry goes as the transport is given the event. */
export type Expected = Map<string | undefined, (outcome: Outcome) => void>;

/**
 * The client says `{}` of an event that was lost on the network, of one that was dropped for a rate
 * limit, and of one that a native or offline transport has taken. Only the transport can tell.
 */
export function watchTransport(client: Client): Expected | undefined {
  const transport = client.getTransport();
  if (transport && !get(transport, WATCH) && Object.isExtensible(transport)) {
    const bufferSize = client.getOptions().transportOptions?.bufferSize ?? DEFAULT_BUFFER_SIZE;
    put(transport, WATCH, wrapSend(transport, bufferSize), false);
  }
  return get(transport, WATCH) as Expected | undefined;
}

function wrapSend(transport: Transport, bufferSize: number): Expected {
  const expected: Expected = new Map();
  const send = transport.send.bind(transport);
  let limitedUntil = 0;
  let inFlight = 0;

  transport.send = (envelope: Envelope) => {
    const id = envelope[0].event_id as string | undefined;
    const tell = id === undefined ? undefined : expected.get(id);
    if (tell && Date.now() <= limitedUntil) {
      // The transport would drop the event, and send its attachments without it. The queue is not
      // told to hold, as later reports must still get to the client to mark their sessions.
      expected.delete(id);
      tell('retry');
      return Promise.resolve({});
    }

    const wasFull = inFlight >= bufferSize;
    const answer = send(envelope);
    expected.delete(id);
    inFlight++;
    Promise.resolve(answer).then(
      (response: TransportMakeRequestResponse | undefined) => {
        inFlight--;
        // The answer to any request may announce a limit.
        const limit = limitOf(response ?? {});
        if (limit > 0) limitedUntil = Math.max(limitedUntil, Date.now() + limit);
        if (response?.statusCode) tell?.(outcomeOfStatus(response.statusCode));
        else tell?.(wasFull ? 'retry' : 'delivered');
      },
      () => {
        inFlight--;
        tell?.('retry');
      },
    );
    return answer;
  };
  return expected;
}
