import { type OpenScope, isPlainPromise, scopes } from '@causeline/core/for-hosts';
import { wrap } from '../process/wrap.js';

/** The requests and jobs that have begun and not ended. */
export interface OpenScopes {
  count(): number;
  oldest(most: number): OpenScope[];
  /** Notes a request, which is over when `response` closes. */
  readonly addRequest: (scope: OpenScope, response: NodeJS.EventEmitter) => void;
  readonly stop: () => void;
}

/** A job whose promise never settles must not become a leak of the watchdog's own. */
const MAX_OPEN = 10_000;

/** Every request pays for its entry, so they form a ring, which needs no hashing and no table. */
interface Entry {
  readonly scope?: OpenScope;
  previous: Entry;
  next: Entry;
}

export function watchOpenScopes(): OpenScopes {
  const head = {} as Entry;
  head.previous = head.next = head;
  let count = 0;

  function open(scope: OpenScope): () => void {
    if (count >= MAX_OPEN) return () => {};
    const entry: Entry = { scope, previous: head.previous, next: head };
    head.previous = entry.previous.next = entry;
    count++;
    return () => {
      if (entry.next === entry) return;
      entry.previous.next = entry.next;
      entry.next.previous = entry.previous;
      entry.previous = entry.next = entry;
      count--;
    };
  }

  function oldest(most: number): OpenScope[] {
    const found: OpenScope[] = [];
    for (let { scope, next } = head.next; scope && found.length < most; { scope, next } = next)
      found.push(scope);
    return found;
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

  return {
    count: () => count,
    oldest,
    addRequest: (scope, response) => void response.on('close', open(scope)),
    stop,
  };
}
