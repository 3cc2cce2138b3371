import { get, isThenable, later, safely } from '@causeline/core/base';
import { type Around, SEND_TIMEOUT_MS, networkProblemOf } from '@causeline/core/for-hosts';
import { subscribe } from './subscribe.js';

/** undici's request, as its channels give it. It gets `abort` once it has a connection. */
interface Fetch {
  readonly abort?: ((reason: unknown) => void) | null;
}

/**
 * Cuts off, at the signal, each `fetch` that `send` has begun before it returned. An adapter may share
 * its agent and even its URL with the app, so nothing else is known to be its own.
 */
export const around: Around = (send, explain, signal) => {
  const fetches = new Set<Fetch>();
  const stop = subscribe('undici:request:create', (message) => fetches.add(fetchIn(message)));
  let answer: ReturnType<typeof send>;
  try {
    answer = send();
  } finally {
    stop();
  }
  if (!isThenable(answer)) return answer;
  if (fetches.size > 0) signal?.addEventListener('abort', () => cutOff(fetches, signal.reason));
  answer.then(undefined, (error: unknown) => {
    const problem = networkProblemOf(error);
    if (problem) explain(problem);
  });
  return answer;
};

function cutOff(fetches: ReadonlySet<Fetch>, reason: unknown): void {
  const abort = (request: Fetch): void => safely(() => request.abort?.(reason));
  fetches.forEach(abort);
  if ([...fetches].every((request) => request.abort)) return;
  // One that is still connecting gets its connection in that time, or fails by itself.
  const stop = subscribe('undici:client:sendHeaders', (message) => {
    if (fetches.has(fetchIn(message))) queueMicrotask(() => abort(fetchIn(message)));
  });
  later(SEND_TIMEOUT_MS, stop);
}

function fetchIn(message: unknown): Fetch {
  return get(message, 'request') as Fetch;
}
