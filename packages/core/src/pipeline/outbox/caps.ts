import { type Rules, wholeNumber } from '../../base/check-options.js';
import { parseName } from './record.js';
import type { StoreEntry } from './store.js';

/** How much the outbox keeps for each adapter. */
export interface OutboxCaps {
  /** The most reports. */
  readonly maxReports?: number | undefined;
  /** The most bytes. */
  readonly maxBytes?: number | undefined;
  /** The greatest age of a report in milliseconds, seven days by default. */
  readonly maxAgeMs?: number | undefined;
}

export const CAP_RULES: Rules<OutboxCaps> = {
  maxReports: /* @__PURE__ */ wholeNumber(1),
  maxBytes: /* @__PURE__ */ wholeNumber(1),
  maxAgeMs: /* @__PURE__ */ wholeNumber(1),
};

const WEEK_MS = 7 * 24 * 3_600_000;

/** A device that has yet to learn the time says 1970, or some other year before this. Such a report has no known age. */
const CLOCK_WAS_SET = /* @__PURE__ */ Date.UTC(2024, 0);

/** The names that do not fit: all that are too old, then the oldest handled ones, and crashes last. */
export function overflow(
  entries: readonly StoreEntry[],
  { maxReports = 1000, maxBytes = 16 * 1024 * 1024, maxAgeMs = WEEK_MS }: OutboxCaps,
): string[] {
  const oldest = Date.now() - maxAgeMs;
  let reports = 0;
  let bytes = 0;
  return entries
    .flatMap((entry) => {
      const parts = parseName(entry.name);
      return parts ? [{ ...entry, ...parts }] : [];
    })
    .sort((a, b) => b.worth - a.worth || b.timestamp - a.timestamp)
    .filter((entry) => {
      // One report that is too large by itself must not push out all the others.
      if (entry.bytes > maxBytes) return true;
      if (entry.timestamp < oldest && entry.timestamp >= CLOCK_WAS_SET) return true;
      return ++reports > maxReports || (bytes += entry.bytes) > maxBytes;
    })
    .map(({ name }) => name);
}
