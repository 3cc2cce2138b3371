// A client processes an event synchronously, except in `ContextLines` and `Context`. Their promises
// never settle at exit, so each is wrapped in a promise that `Hurry` can settle.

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
export type Hurry = (work?: () => void) => void;

export function takeOverProcessors(client: Client): Hurry {
  // The SDK's own class of promise, which calls back at once, as do all that are chained on it.
  const SyncPromise = client.eventFromMessage('').constructor as PromiseConstructor;
  const waiting = new Set<() => void>();
  let isHurrying = false;

  function hurriable(own: EventProcessor, atOnce: (event: Event) => void): EventProcessor {
    const finished = (event: Event): Event => (safely(() => atOnce(event)), event);
    return (event, hint) => {
      if (isHurrying) return finished(event);
      return new SyncPromise<Event | null>((resolve, reject) => {
        const answer = Promise.resolve(own(event, hint));
        const hurry = (): void => resolve(finished(event));
        waiting.add(hurry);
        answer.then(
          (result) => waiting.delete(hurry) && resolve(result),
          (error: unknown) => waiting.delete(hurry) && reject(error),
        );
      });
    };
  }

  for (const [id, makeAtOnce] of AT_ONCE)
    wrapProcessor(client, id, (inner, own) => hurriable(inner, makeAtOnce(own, client)));

  return (work) => {
    const outer = isHurrying;
    isHurrying = true;
    try {
      for (const hurry of waiting) if (waiting.delete(hurry)) hurry();
      work?.();
    } finally {
      isHurrying = outer;
    }
  };
}
