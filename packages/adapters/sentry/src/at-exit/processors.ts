// A client processes an event synchronously, except in `ContextLines` and `Context`. Their promises
// never settle at exit, so each is wrapped in a promise that can be settled early.

import { safely } from '@causeline/core/base';
import type { Client, Event, EventProcessor } from '@sentry/core';
import { wrapProcessor } from '../integration/processors.js';
import { contextsAtOnce } from './contexts.js';
import { sourceLinesAtOnce } from './source-lines.js';

const AT_ONCE = /* @__PURE__ */ new Map([
  ['ContextLines', sourceLinesAtOnce],
  ['Context', contextsAtOnce],
]);

/** Finishes every event that waits in those processors, and then runs `work`, whose events do not wait. */
export type FinishEvents = (work?: () => void) => void;

export function takeOverProcessors(client: Client): FinishEvents {
  // The SDK's own class of promise, which calls back at once, as do all that are chained on it.
  const SyncPromise = client.eventFromMessage('').constructor as PromiseConstructor;
  const waiting = new Set<() => void>();
  let isSynchronous = false;

  function finishable(own: EventProcessor, atOnce: (event: Event) => void): EventProcessor {
    const finished = (event: Event): Event => (safely(() => atOnce(event)), event);
    return (event, hint) => {
      if (isSynchronous) return finished(event);
      return new SyncPromise<Event | null>((resolve, reject) => {
        const answer = Promise.resolve(own(event, hint));
        const finish = (): void => resolve(finished(event));
        waiting.add(finish);
        answer.then(
          (result) => waiting.delete(finish) && resolve(result),
          (error: unknown) => waiting.delete(finish) && reject(error),
        );
      });
    };
  }

  for (const [id, makeAtOnce] of AT_ONCE)
    wrapProcessor(client, id, (inner, own) => finishable(inner, makeAtOnce(own, client)));

  return (work) => {
    const outer = isSynchronous;
    isSynchronous = true;
    try {
      for (const finish of waiting) if (waiting.delete(finish)) finish();
      work?.();
    } finally {
      isSynchronous = outer;
    }
  };
}
