import { type Rule, feature, wholeNumber } from '@causeline/core/base';

/**
 * The settings of the watchdog.
 *
 * - One large allocation can exhaust the heap with no warning, and look like a kill.
 * - An inlined function's memory is put down to its caller.
 */
export interface WatchdogOptions {
  /** How long the event loop may be blocked before that is reported: 5,000 ms by default, and at least 500. */
  readonly blockedMs?: number | undefined;
}

export const WATCHDOG: Rule = feature<WatchdogOptions>({ blockedMs: wholeNumber(500) });
