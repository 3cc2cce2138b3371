import type { Result } from '../pipeline/deliver/diagnostics.js';
import type { Reporter } from './host.js';

/**
 * What `causeline check` needs of the running reporter. That may belong to another copy of Causeline,
 * so this is kept for good, like `SharedReporter`. 0.1 does not have it.
 */
export interface Observable {
  /** Tells `listener` of each attempt. Returns adapter names and a function that drops a report. */
  observe(listener: (result: Result) => void): {
    readonly adapters: readonly string[];
    readonly discard: (id: string) => void;
  };
}

/** Only the Node host does this, as the command runs nowhere else. */
export function makeObservable(reporter: Reporter): void {
  const { routes } = reporter;

  function discard(id: string): void {
    for (const { queue, outbox } of routes)
      for (const entry of queue.pending) {
        if (entry.report.id !== id) continue;
        queue.take(entry);
        outbox?.remove(entry.report);
      }
  }

  const observe: Observable['observe'] = (listener) => {
    for (const [adapter, { diagnostics }] of routes.entries())
      diagnostics.listener = (result) => listener({ ...result, adapter });
    return { adapters: routes.map(({ adapter }) => adapter.name), discard };
  };
  Object.assign(reporter, { observe });
}
