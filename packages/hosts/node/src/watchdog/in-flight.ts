import { type OpenScope, isPlainPromise, scopes } from '@causeline/core/for-hosts';
import { wrap } from '../process/wrap.js';
import type { Connection, OnRequest } from '../requests/incoming.js';

/** The requests and jobs that have begun and not ended. */
export interface InFlightScopes {
  /** Oldest first. */
  list(): OpenScope[];
  readonly addRequest: OnRequest;
  readonly stop: () => void;
}

/** A job whose promise never settles must not become a leak of the watchdog's own. */
const MAX_OPEN = 10_000;

/** Every request pays for its entry, so they form a ring, which needs no hashing and no table. */
interface Entry {
  readonly scope?: OpenScope;
  readonly connection?: Connection | undefined;
  previous: Entry;
  next: Entry;
}

export function watchInFlight(): InFlightScopes {
  const head = {} as Entry;
  head.previous = head.next = head;
  let count = 0;

  function open(scope: OpenScope, connection?: Connection): () => void {
    if (count >= MAX_OPEN) return () => {};
    const entry: Entry = { scope, connection, previous: head.previous, next: head };
    head.previous = entry.previous.next = entry;
    count++;
    return () => close(entry);
  }

  function close(entry: Entry): void {
    if (entry.next === entry) return;
    entry.previous.next = entry.next;
    entry.next.previous = entry.previous;
    entry.previous = entry.next = entry;
    count--;
  }

  function list(): OpenScope[] {
    const found: OpenScope[] = [];
    for (let entry = head.next; entry.scope;) {
      const { scope, connection, next } = entry;
      // On Node 20, a pipelined response that is still queued emits no `close` when its client leaves.
      if (connection?.destroyed) close(entry);
      else found.push(scope);
      entry = next;
    }
    return found;
  }

  // `withScope` runs each job through Causeline's own storage, so it needs no hook that a page would pay for.
  const stop = wrap(scopes().storage, 'run', (call, _, [scope]) => {
    const end = open(scope as OpenScope);
    let result: unknown;
    try {
      result = call();
      return isPlainPromise(result) ? result.finally(end) : result;
    } finally {
      if (!isPlainPromise(result)) end();
    }
  });

  return {
    list,
    addRequest: (scope, response, connection) => void response.on('close', open(scope, connection)),
    stop,
  };
}
