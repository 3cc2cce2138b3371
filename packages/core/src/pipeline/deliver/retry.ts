import type { Outcome } from '../../model/adapter.js';

const FIRST_DELAY_MS = 500;
const MAX_DELAY_MS = 120_000;

/** A vendor's `Retry-After` is honoured up to this. */
export const MAX_RETRY_AFTER_MS = 3_600_000;

/** How long to wait after a failure. The jitter keeps a fleet from coming back all at once. */
export function backOff(failures: number): number {
  return Math.min(FIRST_DELAY_MS * 2 ** (failures - 1), MAX_DELAY_MS) * (0.5 + Math.random() / 2);
}

/** What an HTTP answer means for a report. No status means that there was no answer. */
export function outcomeOfStatus(status: number | undefined): Outcome {
  if (status && status < 300) return 'delivered';
  return status && status < 500 && status !== 408 && status !== 429 ? 'refused' : 'retry';
}

/** The same for an answer that may have a `Retry-After` header. */
export function outcomeOfAnswer(status: number | undefined, retryAfter?: string | null): Outcome {
  const outcome = outcomeOfStatus(status);
  const retryAfterMs = Number(retryAfter) * 1000 || Date.parse(retryAfter ?? '') - Date.now();
  return outcome === 'retry' && retryAfterMs > 0 ? { retryAfterMs } : outcome;
}
