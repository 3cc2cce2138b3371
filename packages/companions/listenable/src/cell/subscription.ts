/** One listener's hold on a listenable. */
export interface Subscription {
  /** Stops the calls at once, even in the middle of a notification. */
  readonly cancel: () => void;
}

/**
 * Takes each new value, and its own subscription. What it throws or rejects with is reported, and so
 * is a failed result that it returns.
 */
export type Listener<T> = (value: T, subscription: Subscription) => unknown;

/** How a derived cell listens. `at` is the time of a notification, by the clock. */
export interface Follower {
  /** Called before any listener, as one of those may write and so replace the value. */
  readonly prepare: (at: number) => void;
  /** Called in its turn among the listeners. */
  readonly deliver: (at: number) => void;
  /** Called for a change that is announced later, or never. */
  readonly touch: (at: number) => void;
  /** Called when the source has been disposed, after its last notification. */
  readonly end: () => void;
}
