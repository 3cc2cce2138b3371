import type { Outcome } from '../../model/adapter.js';

export const FIRST_DELAY_MS = 500;

/** The longest that a running app waits to try again. */
export const MAX_DELAY_MS = 30_000;

/** How long to wait for a delay of `ms`. The jitter keeps a fleet from coming back all at once. */
export function withJitter(ms: number): number {
  return Math.min(ms, MAX_DELAY_MS) * (0.5 + Math.random() / 2);
}

/** How long one report waits after its own failures. */
export function delayAfter(failures: number): number {
  return withJitter(FIRST_DELAY_MS * 2 ** (failures - 1));
}

/** What an HTTP answer means for a report. No status means that there was no answer. */
export function outcomeOfStatus(status: number | undefined): Outcome {
  if (status && status < 300) return 'delivered';
  return status && status < 500 && status !== 408 && status !== 429 ? 'refused' : 'retry';
}

/** `outcomeOfStatus` for an answer that may have a `Retry-After` header. */
export function outcomeOfAnswer(status: number | undefined, retryAfter?: string | null): Outcome {
  const outcome = outcomeOfStatus(status);
  const retryAfterMs = Number(retryAfter) * 1000 || Date.parse(retryAfter ?? '') - Date.now();
  return outcome === 'retry' && retryAfterMs > 0 ? { retryAfterMs } : outcome;
}
