// A count is sent as its first failure. The app's filters or its sampling may drop that one, though they
// would have let a later one through. So the next few are kept as spares, to be sent in its place.

import type { Report } from '@causeline/core';
import { compact } from '@causeline/core/base';
import { headlineOf } from '@causeline/core/for-adapters';
import type { CaptureContext } from './capture-context.js';

/** The SDK alone takes no more of one burst. All counts share them. */
const MAX_SPARES = 64;

/** Spares are tried one by one, and a slow hook must not use up a flush. */
export const MAX_SPARES_MS = 1000;

export interface Spares {
  /** Whether the failure that is being added to this count is to be a spare. */
  isWanted(count: CaptureContext): boolean;
  keep(spare: CaptureContext, count: CaptureContext): void;
  /** Gives up the spares of a count that is being sent, oldest first. */
  take(count: CaptureContext): CaptureContext[];
}

export function createSpares(): Spares {
  const lists = new Map<CaptureContext, CaptureContext[]>();
  return {
    isWanted: (count) => (count.repeats = (count.repeats ?? 0) + 1) <= MAX_SPARES,
    keep(spare, count) {
      lists.set(count, [...(lists.get(count) ?? []), spare]);
      const all = [...lists.values()];
      // The longest list gives way, so that one flood cannot take the spares of the others.
      if (all.flat().length > MAX_SPARES) all.sort((a, b) => b.length - a.length)[0]?.pop();
      for (const [owner, list] of lists) if (list.length === 0) lists.delete(owner);
    },
    take(count) {
      const list = lists.get(count) ?? [];
      lists.delete(count);
      return list;
    },
  };
}

/**
 * A spare's report, carrying what is left of a count that was dropped. It keeps the count's id, which
 * `capture` has returned for each of its failures, and does not name the one that was dropped.
 */
export function takeOver(spare: Report, dropped: Report): Report {
  const title = headlineOf(dropped);
  const folded = dropped.folded
    ?.map((one) =>
      one.title === title ? { title: 'Others', occurrences: one.occurrences - 1 } : one,
    )
    .filter(({ occurrences }) => occurrences > 0);
  return compact<Report>({
    ...spare,
    id: dropped.id,
    occurrences: dropped.occurrences - 1,
    folded,
  });
}
