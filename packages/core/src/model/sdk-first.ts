// The contract for an adapter whose SDK must see every failure as it happens, as Sentry's must. Such
// an adapter limits and queues its own reports, after the SDK's filters. It is not public, so the
// adapter and `init` have to come from one copy of Causeline.

import type { AdapterTools, ExitRequest, Problem, Redactor } from './adapter.js';
import type { Grouping } from './grouping.js';
import type { Origin } from './origin.js';
import type { Count, RateLimitOptions, Report } from './report.js';

/** The key, among an adapter's tools, of the function by which it asks to go first. Its number is this contract's version. */
export const GO_FIRST: unique symbol = /* @__PURE__ */ Symbol.for('causeline.sdkFirst.1');

export interface MayGoFirst {
  readonly [GO_FIRST]?: (sdk: SdkFirst) => SdkTools;
}

/** One failure that the app's `ignore` and `beforeReport` have let through. */
export interface Failure extends Pick<Report, 'id' | 'level' | 'handled' | 'mechanism'> {
  /** It is not masked. */
  readonly thrown: unknown;
  readonly origin: Origin;
  readonly grouping: Grouping;
  /** The scope's name, or the request's method and route. */
  readonly route: string | undefined;
  /** What tells the user of its scope from others. */
  readonly user: string | undefined;
  /** False for a tag that only its scope has given it, which gives way to the SDK's. */
  readonly isOwnTag: (name: string) => boolean;
  /** Set if core's limiter only counted it: the counting report's id, which `capture` returned. */
  readonly countedIn: string | undefined;
  /** Its place in the order of capture. */
  readonly serial: number;
  readonly isRewritten: Reading['isRewritten'];
  /** Builds its report, once. */
  readonly read: () => Reading;
}

export interface Reading {
  readonly report: Report;
  /** It knows the secrets of the thrown value. */
  readonly redactor: Redactor;
  /** Whether `beforeReport` has changed the chain's links, words or frames. */
  readonly isRewritten?: boolean | undefined;
}

/** Says that a queued report can be sent, perhaps for more failures than it had, or why it never will be. */
export type Prepared = (result?: {
  readonly count?: Count | undefined;
  readonly dropped?: Problem | undefined;
}) => void;

/** What core tells and asks an adapter that goes first. It gets no `context` and no `repeat`. */
export interface SdkFirst {
  /** The event that the SDK has made of a value by itself, if the value's report is to take its id. */
  caught(value: unknown, isCrash: boolean): { id: string; thrown: unknown } | undefined;
  capture(failure: Failure): void;
  /** A value gets no report. With `again`, that is because it has one already. */
  skip(value: unknown, origin: Origin, again?: Pick<Report, 'handled' | 'mechanism'>): void;
  /** Builds the event before each `send`. This wait does not count towards `MAX_IN_FLIGHT`. */
  prepare(report: Report, context: unknown, done: Prepared): void;
  /** A flush or a store begins: every failure so far must be in the queue. */
  sendHeld(): void;
  /** Finishes at once the events that the SDK is building, since the process is ending. */
  finishEvents?(): void;
  /** What else the SDK has yet to send as the process ends, such as its sessions and logs. */
  otherRequests?(): readonly OtherRequest[] | undefined;
}

export interface OtherRequest extends ExitRequest {
  /** Gives it to the SDK's transport after all, as the thread could not post it. */
  readonly sendInProcess: () => void;
}

/** What core gives such an adapter. */
export interface SdkTools extends Required<AdapterTools> {
  readonly rateLimit: RateLimitOptions | false;
  /** Queues a report for this adapter alone. A flush waits for it if its `serial` is older than that flush. */
  queue(report: Report, context: unknown, serial?: number): void;
  /** Stores a count that is still growing. `queue` replaces it, under the same id. */
  save(report: Report, context: unknown): void;
  /** Resolves once each report in the queue has had an attempt, or waits out a back-off. Undefined if that is so now. */
  readonly untilTried: () => Promise<void> | undefined;
  /** Whether core has dealt with a value. For a primitive: whether it has just now. */
  readonly hasReported: (value: unknown) => boolean;
  /** What the app was doing, for an error that the SDK has caught by itself. */
  readonly scopeOf: (thrown: unknown, redactor: Redactor) => Pick<Report, 'scope' | 'tags'>;
  /** Whether a framework's hook has been set up, and so may be about to report what the SDK has caught. */
  hasHook(): boolean;
  /** Whether the host hears every `error` and `unhandledrejection` event of the window or worker. */
  readonly watchesWindow: boolean;
}
