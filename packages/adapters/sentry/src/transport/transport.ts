import type { Outcome, Problem } from '@causeline/core';
import { IS_BRIEF, IS_PAGE, safely, sleep } from '@causeline/core/base';
import { outcomeOfStatus } from '@causeline/core/for-adapters';
import type { Client, Envelope, TransportMakeRequestResponse } from '@sentry/core';
import { replaceTransport } from '../private-members.js';
import { limitOf } from './rate-limit.js';

/** The smallest buffer that a transport has by default. */
const DEFAULT_BUFFER_SIZE = 30;

export const UNCONFIRMED: Problem = IS_BRIEF
  ? {}
  : { reason: 'its transport does not say what became of it' };

/** A browser does not tell a script why. */
const FETCH_FAILED: Problem | undefined = IS_BRIEF
  ? undefined
  : { reason: 'the request failed', advice: 'Check the DSN, the network and any ad blocker' };

type Response = TransportMakeRequestResponse;

export interface TransportListener {
  /** Takes over an envelope that the client sends, or leaves it to the transport. */
  take(envelope: Envelope, answer: (response: Response) => void): boolean;
  /** What a flush of the transport must wait for first, if anything. */
  untilSent(): Promise<unknown> | undefined;
}

/** What became of one request. */
export interface Posted {
  readonly outcome: Outcome;
  readonly problem?: Problem | undefined;
  readonly response?: Response;
}

/** The SDK's own transport, behind our wrapper. */
export interface SdkTransport {
  /** Sends an envelope. `isReport` keeps `watchOthers` from posting it again at exit. */
  send: (envelope: Envelope, isReport?: boolean) => PromiseLike<Response>;
  post(envelope: Envelope): Promise<Posted> | Posted;
  /** The time until which Sentry takes no errors. */
  limitedUntil: number;
  /** Explains the error of a request, where the runtime gives that a code. */
  problemOf?: (error: unknown) => Problem | undefined;
}

/** Undefined if the client has no transport, or none that can be wrapped. */
export function wrapTransport(
  client: Client,
  listener: TransportListener,
): SdkTransport | undefined {
  const own = client.getTransport();
  if (!own) return undefined;
  const send = own.send.bind(own);
  const flush = own.flush.bind(own);
  const bufferSize = client.getOptions().transportOptions?.bufferSize ?? DEFAULT_BUFFER_SIZE;
  let inFlight = 0;

  const sdkTransport: SdkTransport = {
    limitedUntil: 0,
    send(envelope) {
      const answer = send(envelope);
      inFlight++;
      Promise.resolve(answer).then(
        (response: Response | undefined) => {
          inFlight--;
          // The answer to any request may announce a limit.
          const limit = limitOf(response ?? {});
          if (limit > 0)
            sdkTransport.limitedUntil = Math.max(sdkTransport.limitedUntil, Date.now() + limit);
        },
        () => inFlight--,
      );
      return answer;
    },
    // A transport says `{}` of an event that it has dropped for a rate limit or a full buffer, and of one
    // that it keeps itself, as the native and offline ones do.
    post(envelope) {
      // The transport would drop the event, and send its attachments without it.
      if (Date.now() <= sdkTransport.limitedUntil)
        return { outcome: 'retry', problem: { status: 429 } };
      const isFull = inFlight >= bufferSize;
      return Promise.resolve(sdkTransport.send(envelope, true)).then(
        (response: Response | undefined = {}): Posted => {
          const status = response.statusCode;
          if (status) return { outcome: outcomeOfStatus(status), problem: { status }, response };
          return isFull
            ? { outcome: 'retry', problem: { reason: "its transport's buffer is full" } }
            : { outcome: 'delivered', problem: UNCONFIRMED, response };
        },
        (error: unknown): Posted => ({
          outcome: 'retry',
          problem: IS_PAGE ? FETCH_FAILED : sdkTransport.problemOf?.(error),
        }),
      );
    },
  };

  const wrapper = {
    send(envelope: Envelope): PromiseLike<Response> {
      let answer: (response: Response) => void = () => {};
      const answered = new Promise<Response>((resolve) => (answer = resolve));
      return listener.take(envelope, answer) ? answered : sdkTransport.send(envelope);
    },
    flush(timeout?: number): PromiseLike<boolean> {
      const sending = listener.untilSent();
      if (!sending) return flush(timeout);
      const began = Date.now();
      return Promise.race([sending.then(() => true), ...(timeout ? [sleep(timeout)] : [])]).then(
        async (isSent) =>
          (await flush(timeout && Math.max(began + timeout - Date.now(), 1))) && !!isSent,
      );
    },
  };
  if (!safely(() => Object.assign(own, wrapper))) replaceTransport(client, { ...own, ...wrapper });
  return client.getTransport()?.send === wrapper.send ? sdkTransport : undefined;
}
