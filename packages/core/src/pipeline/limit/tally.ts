import type { Folded } from '../../model/report.js';

// How many titles a report lists. Past the first number, only a failure of a new kind is added.
const MAX_VARIANTS = 20;
const MAX_KINDS = 50;

/** Counts the occurrences that one report stands for. */
export interface Tally {
  add(occurrence: {
    readonly kind: string;
    readonly variant: string;
    readonly title: () => string;
  }): void;
  total(): number;
  /** Their titles and counts, unless they are all one failure. */
  folded(): Folded[] | undefined;
}

export function createTally(): Tally {
  const listed = new Map<string, { title: string; occurrences: number }>();
  const kinds = new Set<string>();
  let unlisted = 0;
  let total = 0;

  return {
    add({ kind, variant, title }) {
      total++;
      const entry = listed.get(variant);
      if (entry) entry.occurrences++;
      else if (listed.size >= (kinds.has(kind) ? MAX_VARIANTS : MAX_KINDS)) unlisted++;
      else {
        kinds.add(kind);
        listed.set(variant, { title: title(), occurrences: 1 });
      }
    },
    total: () => total,
    folded: () =>
      listed.size > 1
        ? [...listed.values(), ...(unlisted ? [{ title: 'Others', occurrences: unlisted }] : [])]
        : undefined,
  };
}
