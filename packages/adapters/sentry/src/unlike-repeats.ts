// The limiter knows only the error, while Sentry also goes by the scope and the request. So a failure
// that is counted as a repeat may be one that Sentry would have kept, or shown as another issue.

import { type CaptureContext, scopeFingerprint } from './capture-context.js';
import type { Sdk } from './sdk.js';

const MAX_GROUPS = 500;

/** How many filtered reports of one group are made up for. */
const MAX_OWED = 16;

// The reports that one count may give up for other fingerprints: for each of them, and in all.
const MAX_EACH = 5;
const MAX_IN_ALL = 25;

/** Picks the counted failures that get a report of their own. */
export interface UnlikeRepeats {
  /** The app's filters or its sampling have dropped a report. The next repeat takes its place. */
  noteFiltered(group: string): void;
  /** Whether the failure that is being captured now must not be left to this count. */
  standsOut(count: CaptureContext): boolean;
}

export function createUnlikeRepeats(sdk: Sdk): UnlikeRepeats {
  const owed = new Map<string | undefined, number>();
  const givenUp = new WeakMap<CaptureContext, string[]>();

  function takeOwed(group: string | undefined): boolean {
    const left = owed.get(group) ?? 0;
    if (left > 0) owed.set(group, left - 1);
    return left > 0;
  }

  function hasOtherFingerprint(count: CaptureContext): boolean {
    const own = scopeFingerprint(sdk);
    if (own === (count.fingerprint ?? '')) return false;
    const given = givenUp.get(count) ?? [];
    const isFull =
      given.length >= MAX_IN_ALL || given.filter((other) => other === own).length >= MAX_EACH;
    if (!isFull) givenUp.set(count, [...given, own]);
    return !isFull;
  }

  return {
    noteFiltered(group) {
      if (owed.size >= MAX_GROUPS) owed.clear();
      owed.set(group, Math.min((owed.get(group) ?? 0) + 1, MAX_OWED));
    },
    standsOut: (count) => takeOwed(count.report?.group) || hasOtherFingerprint(count),
  };
}
