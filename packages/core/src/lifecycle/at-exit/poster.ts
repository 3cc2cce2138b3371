import type { ExitRequest, ExitResponse, Problem } from '../../model/adapter.js';

/** The answer to one request, or why there was none. */
export type Posted =
  | { readonly response: ExitResponse; readonly problem?: undefined }
  | { readonly response?: undefined; readonly problem: Problem };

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
  /** Whether `open` is expected to work. It must be cheap. */
  isPossible(): boolean;
  /** Undefined if it did not work after all. */
  open(): Poster | undefined;
}
