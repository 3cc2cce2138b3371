import type { AdapterTools } from '../model/adapter.js';
import type { Origin } from '../model/origin.js';
import type { CaptureOptions } from '../model/report.js';
import type { Scopes } from '../model/scope.js';
import type { LearningRedactor } from '../redact/redactor.js';

/**
 * The running reporter, as every copy of Causeline in a realm sees it. Older and newer releases call
 * these members, so each is kept for good. No method throws.
 */
export interface SharedReporter {
  /** Reports a value, and returns the id of the report that stands for it. */
  report(value: unknown, options?: CaptureOptions, origin?: Origin): string;
  /** With `unlessStored`, it does not wait out a back-off for reports that are safe in the outbox. */
  flush(timeoutMs?: number, unlessStored?: boolean): Promise<boolean>;
  /** Takes out the handlers at once, then flushes and stops. */
  close(): Promise<boolean>;
  readonly warn: AdapterTools['warn'];

  // For hooks that flush before a serverless host freezes the process.
  readonly flushTimeout: number;
  /** Sends the counts that are held back, and says whether anything is then unsettled. */
  isBusy(): boolean;
  /** The part of `flush` that has the SDKs send what they hold themselves. It is there from 0.3. */
  flushSdks?(timeoutMs: number): Promise<unknown> | undefined;
  /** How many reports have been sent on their way. */
  sentSoFar(): number;
  /** Sends the counts that are held back and stores all that is unsettled, before it returns. */
  store(): void;

  // What `AdapterTools` are made of.
  readonly redactor: LearningRedactor;
  readonly maxLinks: number | undefined;
  readonly watchesWindow: boolean | undefined;
  hasReported(value: unknown, seenAt?: number): boolean;
}

/** Hears of a value that the reporter has dealt with, and of the report that stands for it. */
export type Watcher = (seen: {
  readonly value: unknown;
  readonly id: string;
  readonly handled: boolean;
}) => void;

/** What all copies of Causeline in one realm share. Releases may add to it and never change it. */
export interface Shared {
  reporter?: SharedReporter | undefined;
  /** The calls that came before `init`. */
  readonly early: Parameters<SharedReporter['report']>[];
  /** Kept here and not in the reporter, so that they outlast a second `init`. */
  watchers?: Set<Watcher>;
  /** Whether a framework's hook has been set up. */
  hasHook?: true;
  scopes?: Scopes;
}

const KEY: unique symbol = /* @__PURE__ */ Symbol.for('causeline.shared');

export function shared(): Shared {
  return ((globalThis as { [KEY]?: Shared })[KEY] ??= { early: [] });
}

/** The reporter of the latest `init`, of whichever copy, until it is closed. */
export function runningReporter(): SharedReporter | undefined {
  return shared().reporter;
}

/** Notes that a framework's error hook is set up, so Sentry's own captures wait for its report. */
export function announceHook(): void {
  shared().hasHook = true;
}
