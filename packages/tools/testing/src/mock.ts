import type { Inbox } from './inbox.js';

/**
 * How a mock answers a request that holds reports. Only `ok` lets them arrive.
 * `outage` drops the connection, `hang` never answers, and `retryAfter` is in seconds.
 */
export type Behavior =
  | 'ok'
  | 'outage'
  | 'hang'
  | { readonly status: number; readonly retryAfter?: number };

/** Where a mock listens. By default it intercepts the requests of this process. */
export interface MockOptions {
  /** Listens on a real port of 127.0.0.1, for a child process or a browser. */
  readonly loopback?: boolean | undefined;
  /** The msw server to join, if the test already runs one. */
  readonly server?: { use(...handlers: never[]): void } | undefined;
}

/** A vendor's server, as far as its SDK can tell. */
export interface VendorMock<Report> extends Inbox<Report> {
  /** The address to point the SDK at. */
  readonly url: string;
  /** The body of every request, decompressed, whether it was accepted or not. */
  readonly bodies: readonly string[];
  /** The reports of the requests that were not accepted. */
  readonly rejected: readonly Report[];
  /** Answers the next `times` requests that hold reports this way, or all of them. */
  actOut(behavior: Behavior, times?: number): void;
  /** Forgets what has arrived, and answers `ok` again. */
  reset(): void;
  close(): Promise<void>;
}
