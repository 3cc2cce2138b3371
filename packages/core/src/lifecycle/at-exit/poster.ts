import type { Adapter, ExitRequest, ExitResponse, Problem } from '../../model/adapter.js';

/** The answer to one request, or why there was none. `mayWorkInProcess` says that the app's own request might not fail so. */
export type Posted =
  | { readonly response: ExitResponse; readonly problem?: undefined }
  | {
      readonly response?: undefined;
      readonly problem: Problem;
      readonly mayWorkInProcess: boolean;
    };

/** Makes HTTP requests without the event loop of this thread. A host supplies it. */
export interface Poster {
  /** Starts a request. `done` is called from `wait`. */
  post(request: ExitRequest, done: (posted: Posted) => void): void;
  /** Blocks this thread until some request has ended, for `ms` at most. */
  wait(ms: number): void;
}

/** A host's way to post while its thread is blocked. */
export interface Posting {
  /** A time in milliseconds, from a clock that nothing can stop or set. */
  readonly now: () => number;
  /** Whether the thread is expected to reach this adapter's vendor as the app would. It must be cheap. */
  isPossible(adapter: Adapter): boolean;
  /** A crash is still being waited for, and the runtime has yet to print it. */
  readonly onLongWait: () => void;
  /** Starts the thread, which has `ms` in all. Undefined if that did not work after all. */
  open(ms: number): Poster | undefined;
}
