import type { Outcome, Problem } from '@causeline/core';
import { get } from '@causeline/core/base';
import { outcomeOfStatus } from '@causeline/core/for-adapters';
import type { Client, Envelope, Transport, TransportMakeRequestResponse } from '@sentry/core';
import { setUpOnce } from '../set-up-once.js';
import { UNCONFIRMED } from './job.js';
import { limitOf } from './rate-limit.js';

/** The key, on a transport, of its one watch. */
const WATCH: unique symbol = /* @__PURE__ */ Symbol.for('causeline.sentry.transport');

/** The smallest buffer that a transport has by default. */
const DEFAULT_BUFFER_SIZE = 30;

export type Tell = (outcome: Outcome, problem?: Problem) => void;

export interface Watch {
  /** Who waits to hear what became of an event, by its id. The entry goes as the transport is given the event. */
  readonly expected: Map<string | undefined, Tell>;
  /** The time until which Sentry takes no errors. */
  limitedUntil: number;
}

/**
 * The client says `{}` of an event that was lost on the network, of one that was dropped for a rate
 * limit, and of one that a native or offline transport has taken. Only the transport can tell.
 */
export function watchTransport(client: Client): Watch | undefined {
  const transport = client.getTransport();
  if (!transport || !Object.isExtensible(transport))
    return get(transport, WATCH) as Watch | undefined;
  const bufferSize = client.getOptions().transportOptions?.bufferSize ?? DEFAULT_BUFFER_SIZE;
  return setUpOnce(transport, WATCH, () => wrapSend(transport, bufferSize));
}

function wrapSend(transport: Transport, bufferSize: number): Watch {
  const watch: Watch = { expected: new Map(), limitedUntil: 0 };
  const { expected } = watch;
  const send = transport.send.bind(transport);
  let inFlight = 0;

  transport.send = (envelope: Envelope) => {
    const id = envelope[0].event_id as string | undefined;
    const tell = id === undefined ? undefined : expected.get(id);
    if (tell && Date.now() <= watch.limitedUntil) {
      // The transport would drop the event, and send its attachments without it. The queue is not
      // told to hold, as later reports must still get to the client to mark their sessions.
      expected.delete(id);
      tell('retry', { status: 429 });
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
        if (limit > 0) watch.limitedUntil = Math.max(watch.limitedUntil, Date.now() + limit);
        const status = response?.statusCode;
        if (status) tell?.(outcomeOfStatus(status), { status });
        else if (wasFull) tell?.('retry', { reason: "its transport's buffer is full" });
        else tell?.('delivered', UNCONFIRMED);
      },
      () => {
        inFlight--;
        tell?.('retry');
      },
    );
    return answer;
  };
  return watch;
}
