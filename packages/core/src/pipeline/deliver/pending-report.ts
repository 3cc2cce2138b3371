import type { Report } from '../../model/report.js';

/** A report on its way to one adapter. */
export interface PendingReport {
  readonly report: Report;
  readonly context: unknown;
  /** Its place in the order of capture. What an earlier process left has 0. */
  readonly serial: number;
  readonly bytes: number;
  failures: number;
  /** Whether it has been written to the outbox. */
  stored: boolean;
  /** Cancels the wait for its next attempt, while it has one. */
  cancelRetry?: (() => void) | undefined;
  /** Cancels the wait after which it is stored. */
  cancelStore?: (() => void) | undefined;
}
