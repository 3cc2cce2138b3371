// A client works on an event without a pause, but for two of its own processors. As a process ends,
// their promises would never settle. So each answers with a promise that can be settled from here.

import { safely } from '@causeline/core/base';
import type { Client, Event, EventProcessor } from '@sentry/core';
import { contextsAtOnce } from './contexts.js';
import { sourceLinesAtOnce } from './source-lines.js';

const AT_ONCE = new Map([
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

  const processors = client.getEventProcessors();
  processors.forEach((own, index) => {
    const atOnce = AT_ONCE.get(own.id ?? '')?.(own, client);
    if (atOnce) processors[index] = Object.assign(hurriable(own, atOnce), { id: own.id });
  });

  return (work) => {
    isHurrying = true;
    try {
      for (const hurry of waiting) if (waiting.delete(hurry)) hurry();
      work?.();
    } finally {
      isHurrying = false;
    }
  };
}
