import { type OpenScope, isPlainPromise, scopes } from '@causeline/core/for-hosts';
import { wrap } from '../process/wrap.js';

/** The requests and jobs that have begun and not ended. */
export interface OpenScopes {
  /** Oldest first. */
  readonly all: ReadonlySet<OpenScope>;
  /** Notes a request, which is over when `response` closes. */
  readonly addRequest: (scope: OpenScope, response: NodeJS.EventEmitter) => void;
  readonly stop: () => void;
}

/** A job whose promise never settles must not become a leak of the watchdog's own. */
const MAX_OPEN = 10_000;

export function watchOpenScopes(): OpenScopes {
  const all = new Set<OpenScope>();

  function open(scope: OpenScope): () => void {
    if (all.size < MAX_OPEN) all.add(scope);
    return () => void all.delete(scope);
  }

  // `withScope` runs each job through Causeline's own storage, so it needs no hook that a page would pay for.
  const stop = wrap(scopes().storage, 'run', (call, _, [scope]) => {
    const close = open(scope as OpenScope);
    let result: unknown;
    try {
      result = call();
      return isPlainPromise(result) ? result.finally(close) : result;
    } finally {
      if (!isPlainPromise(result)) close();
    }
  });

  return { all, addRequest: (scope, response) => void response.on('close', open(scope)), stop };
}
