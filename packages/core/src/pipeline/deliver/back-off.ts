import { later } from '../../base/platform.js';
import type { Outcome } from '../../model/adapter.js';
import type { Outbox } from '../outbox/outbox.js';
import { FIRST_DELAY_MS, MAX_DELAY_MS, withJitter } from './retry.js';

/** Well within the buffers of Sentry's client and transports, which drop what does not fit. */
export const MAX_IN_FLIGHT = 16;

/** The longest back-off left to a later process, where a try costs more than in a running app. */
const MAX_STORED_MS = 300_000;

/** A vendor's `Retry-After` is honoured up to this. */
const MAX_RETRY_AFTER_MS = 3_600_000;

/** One failure may be that report's own fault. This many new reports in a row mean that the vendor is down. */
const DOWN_AFTER = 2;

/** One vendor's back-off. After a failure it lets one probe go at a time, until one succeeds. */
export interface BackOff {
  /** How many attempts may be in flight now. */
  maxInFlight(): number;
  /** Whether the last attempt has failed. */
  isOn(): boolean;
  /** Whether the vendor has asked for a pause. Nothing but time ends that. */
  isPaused(): boolean;
  /** Whether the last attempt got no answer, so that another would also take long. */
  isSilent(): boolean;
  /** Whether a new report may be a probe before one is due. */
  admitsNew(): boolean;
  /** Starts an attempt, and returns a function for its outcome. `isNew`: a report's first try. */
  begin(isNew: boolean): (outcome: Outcome, isSilent?: boolean) => void;
  /** Makes the next probe due now. */
  skipWait(): void;
  /** Loads the back-off that an earlier process stored in the outbox. */
  resume(): void;
  stop(): void;
}

/** `reopened` is called when a probe becomes due, and when the back-off ends. */
export function createBackOff(outbox: Outbox | undefined, reopened: () => void): BackOff {
  /** It is 0 while the vendor is healthy. */
  let delayMs = 0;
  /** Attempts that were in flight together count as one failure. */
  let round = 0;
  let failedNew = 0;
  let wasSilent = false;
  let cancelWait: (() => void) | undefined;
  let cancelPause: (() => void) | undefined;

  function skipWait(): void {
    cancelWait?.();
    cancelWait = undefined;
  }

  function wait(ms: number): void {
    skipWait();
    cancelWait = later(ms, () => (skipWait(), reopened()));
  }

  function succeed(): void {
    round++;
    if (!delayMs) return;
    delayMs = failedNew = 0;
    wasSilent = false;
    skipWait();
    outbox?.saveBackOff(undefined);
    reopened();
  }

  function fail(isSilent: boolean, pauseMs: number): void {
    round++;
    wasSilent = isSilent;
    const isFirst = delayMs === 0;
    const least = isSilent && !isFirst ? MAX_DELAY_MS : FIRST_DELAY_MS;
    delayMs = Math.min(Math.max(delayMs * 2, least), MAX_STORED_MS);
    wait(withJitter(isSilent ? MAX_DELAY_MS : delayMs));
    // After one failure the next start still tries, since a restart often mends the cause.
    const ms = Math.max(isFirst ? 0 : delayMs, pauseMs);
    outbox?.saveBackOff({ until: Date.now() + ms, delayMs: Math.max(delayMs, ms) });
  }

  return {
    maxInFlight: () => ((cancelWait ?? cancelPause) ? 0 : delayMs ? 1 : MAX_IN_FLIGHT),
    isOn: () => delayMs > 0,
    isPaused: () => cancelPause !== undefined,
    isSilent: () => wasSilent,
    admitsNew: () => failedNew < DOWN_AFTER && !cancelPause,
    begin(isNew) {
      const own = round;
      return (outcome, isSilent = false) => {
        if (outcome === 'delivered' || outcome === 'refused') return succeed();
        const pauseMs =
          outcome === 'retry' ? 0 : Math.min(outcome.retryAfterMs, MAX_RETRY_AFTER_MS);
        if (own === round || pauseMs) fail(isSilent, pauseMs);
        if (isNew && delayMs) failedNew++;
        if (!pauseMs) return;
        cancelPause?.();
        cancelPause = later(pauseMs, () => ((cancelPause = undefined), reopened()));
      };
    },
    skipWait,
    resume() {
      const stored = round === 0 && !delayMs && outbox?.loadBackOff();
      if (!stored) return;
      delayMs = stored.delayMs;
      const left = stored.until - Date.now();
      // More than that is left only if the clock has been set back.
      if (left > 0 && left <= delayMs) wait(left);
    },
    stop() {
      skipWait();
      cancelPause?.();
    },
  };
}
