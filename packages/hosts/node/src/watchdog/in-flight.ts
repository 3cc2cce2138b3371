import { type OpenScope, isPlainPromise, scopes } from '@causeline/core/for-hosts';
import { wrap } from '../process/wrap.js';

/** A response, a stream, a socket or a job. It is over once it is destroyed. */
interface Work {
  readonly destroyed: boolean;
}

/** The requests and jobs that have begun and not ended. */
export interface InFlightScopes {
  /** Oldest first. */
  list(): OpenScope[];
  readonly add: (scope: OpenScope, work: Work) => void;
  readonly stop: () => void;
}

/** A job whose promise never settles must not become a leak of the watchdog's own. */
const MAX_OPEN = 10_000;

/** A listener on each response would cost more than all the rest, so those that are over go in batches. */
const MIN_BATCH = 32;

export function watchInFlight(): InFlightScopes {
  let entries: { readonly scope: OpenScope; readonly work: Work }[] = [];
  let untilSweep = MIN_BATCH;

  function sweep(): void {
    entries = entries.filter(({ work }) => !work.destroyed).slice(0, MAX_OPEN);
    untilSweep = Math.max(entries.length, MIN_BATCH);
  }

  function add(scope: OpenScope, work: Work): void {
    entries.push({ scope, work });
    if (--untilSweep === 0) sweep();
  }

  // `withScope` runs each job through Causeline's own storage, so it needs no hook that a page would pay for.
  const stop = wrap(scopes().storage, 'run', (call, _, [scope]) => {
    const job = { destroyed: false };
    const end = (): void => void (job.destroyed = true);
    add(scope as OpenScope, job);
    let result: unknown;
    try {
      result = call();
      return isPlainPromise(result) ? result.finally(end) : result;
    } finally {
      if (!isPlainPromise(result)) end();
    }
  });

  return { list: () => (sweep(), entries.map(({ scope }) => scope)), add, stop };
}
