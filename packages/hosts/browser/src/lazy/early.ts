// What `lazyInit` hands to `init`. Nothing in this folder may import code from outside it, or a
// bundler would put that code in front of the page's first paint.

/** The events that came before `init`. */
export interface Early {
  readonly events: [event: ErrorEvent | PromiseRejectionEvent, timestamp: number, page?: string][];
  /** How many more there were. */
  overflow: number;
  /** Takes out the listeners of `lazyInit`. */
  readonly stop: () => void;
}

/** The part of what all copies of Causeline share that matters here. */
interface Shared {
  readonly reporter?: unknown;
  readonly early: unknown[];
  lazy?: Early | undefined;
}

export function shared(): Shared {
  const key = Symbol.for('causeline.shared');
  return ((globalThis as Record<symbol, Shared | undefined>)[key] ??= { early: [] });
}

/** Ends the wait of `lazyInit`, if there is one, and gives what it has kept. */
export function takeEarly(state: Shared): Early | undefined {
  const { lazy } = state;
  state.lazy = undefined;
  lazy?.stop();
  return lazy;
}
