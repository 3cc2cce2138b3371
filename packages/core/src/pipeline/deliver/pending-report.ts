import type { Problem } from '../../model/adapter.js';
import type { Report } from '../../model/report.js';

/** A report on its way to one adapter. */
export interface PendingReport {
  /** It is replaced only to make it `fatal`, or to give it a count. */
  report: Report;
  readonly context: unknown;
  /** Its place in the order of capture. What an earlier process left has 0. */
  readonly serial: number;
  readonly bytes: number;
  failures: number;
  /** What is known of why it has not arrived. */
  problem?: Problem | undefined;
  /** Whether it has been written to the outbox. */
  stored: boolean;
  /** Cancels the wait for its next attempt, while it has one. */
  cancelRetry?: (() => void) | undefined;
  /** Cancels the wait after which it is stored. */
  cancelStore?: (() => void) | undefined;
}

export function isUntried({ failures }: PendingReport): boolean {
  return failures === 0;
}

/** Whether this process has made the report, and has yet to try it. */
export function isNew(entry: PendingReport): boolean {
  return entry.serial > 0 && isUntried(entry);
}
