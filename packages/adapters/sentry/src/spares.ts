// A count is sent as its first failure. The app's filters or its sampling may drop that one, though they
// would have let a later one through. So the next few are kept as spares, to be sent in its place.

import type { CaptureContext } from './capture-context.js';

/** The SDK alone takes no more of one burst. This bounds each count's spares, and all that are kept. */
const MAX_SPARES = 64;

export interface Spares {
  /** Whether the failure that is being added to this count is to be a spare. */
  isWanted(count: CaptureContext): boolean;
  keep(spare: CaptureContext, count: CaptureContext): void;
  /** Gives up the spares of a count that is being sent, oldest first. */
  take(count: CaptureContext): CaptureContext[];
}

export function createSpares(): Spares {
  const counts = new Map<CaptureContext, CaptureContext>();
  return {
    isWanted: (count) => (count.repeats = (count.repeats ?? 0) + 1) <= MAX_SPARES,
    keep(spare, count) {
      if (counts.set(spare, count).size > MAX_SPARES)
        counts.delete(counts.keys().next().value as CaptureContext);
    },
    take: (count) =>
      count.repeats
        ? [...counts.keys()].filter((spare) => counts.get(spare) === count && counts.delete(spare))
        : [],
  };
}
