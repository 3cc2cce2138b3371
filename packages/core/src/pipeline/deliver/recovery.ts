// Queues what other processes and tabs have left in the outbox.

import { later } from '../../base/platform.js';
import type { Route } from './route.js';

const SEARCH_EVERY_MS = 30_000;

/** The second search comes sooner, for an SDK that has started after `init` and only now has its address. */
const SEARCH_AGAIN_MS = 2000;

export interface Recovery {
  /** Searches one route's outbox. Inside a back-off it claims nothing, so no SDK is loaded or waited for. */
  readonly search: (route: Route) => void;
  /** Searches every outbox now, and then at intervals. */
  searchAll(): void;
  /** Brings the first search forward, unless it has begun. */
  searchOnce(): void;
  isSearching(): boolean;
  stop(): void;
}

/** `changed` is called as each search ends. */
export function createRecovery(routes: readonly Route[], changed: () => void): Recovery {
  let searches = 0;
  let hasSearched = false;
  // An edge runtime has no outbox, and throws if a timer is set while a module loads.
  let cancelNext = routes.some(({ outbox }) => outbox) ? later(0, searchAll) : undefined;

  function searchAll(): void {
    if (!cancelNext) return;
    cancelNext();
    cancelNext = later(hasSearched ? SEARCH_EVERY_MS : SEARCH_AGAIN_MS, searchAll);
    hasSearched = true;
    routes.forEach(search);
  }

  function search({ adapter, outbox, backOff, queue, guarded }: Route): void {
    backOff.resume();
    if (backOff.maxInFlight() === 0) return;
    const searching = outbox?.recover(({ report, saved }) => {
      const context = saved === undefined ? saved : guarded(() => adapter.restore?.(saved));
      if (cancelNext) queue.add(report, context, 0);
    });
    if (!searching) return;
    searches++;
    void searching.then(() => {
      searches--;
      changed();
    });
  }

  return {
    search,
    searchAll,
    searchOnce: () => hasSearched || searchAll(),
    isSearching: () => searches > 0,
    stop() {
      cancelNext?.();
      cancelNext = undefined;
    },
  };
}
