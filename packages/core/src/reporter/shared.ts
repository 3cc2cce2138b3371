import type { Reporter } from './reporter.js';
import type { Watcher } from './watch.js';

/** What all copies of Causeline in one realm share. Releases may add to it and never change it. */
interface Shared {
  reporter?: Reporter | undefined;
  /** The calls that came before `init`. */
  readonly early: Parameters<Reporter['report']>[];

  /** Kept here and not in the reporter, so that they outlast a second `init`. */
  watchers?: Set<Watcher>;
}

const KEY: unique symbol = /* @__PURE__ */ Symbol.for('causeline.shared');

export function shared(): Shared {
  return ((globalThis as { [KEY]?: Shared })[KEY] ??= { early: [] });
}
