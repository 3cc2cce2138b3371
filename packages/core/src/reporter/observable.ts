import type { Result } from '../pipeline/deliver/journal.js';

/**
 * What `causeline check` needs of the running reporter. That may belong to another copy of Causeline,
 * so this is kept for good, like `SharedReporter`. The first release does not have it.
 */
export interface Observable {
  /** Tells `listener` what becomes of each attempt. Gives the adapters' names, and the way to drop a report. */
  observe(listener: (result: Result) => void): {
    readonly adapters: readonly string[];
    readonly discard: (id: string) => void;
  };
}
