import { last } from '../base/lists.js';
import type { Placed } from '../model/link.js';

/** A side branch gives way to the main line: this many of them weigh as much as one step along it. */
const BRANCHES_PER_STEP = 4;

/**
 * Keeps at most `max` links and numbers them afresh. The thrown value and the root cause always
 * stay, and every link that goes is counted on one that stays.
 */
export function prune<T extends Placed>(
  links: readonly T[],
  max: number,
  kindOf: (link: T) => string,
): T[] {
  const kept = new Set(links.length <= max ? links : byImportance(links, kindOf).slice(0, max));
  const result: T[] = [];
  // For each link: the nearest kept link at or above it, and the dropped links in between.
  const places = new Map<number | undefined, { anchor: number; dropped: T[] }>();
  const uncounted = new Map<T, number>();

  for (const link of links) {
    const place = places.get(link.parentId);
    if (place && !kept.has(link)) {
      // The links of one unbroken line share a list, so a long chain costs linear time.
      const dropped = last(place.dropped)?.id === link.parentId ? place.dropped : [];
      dropped.push(link);
      places.set(link.id, { anchor: place.anchor, dropped });
      uncounted.set(link, place.anchor);
      continue;
    }
    const gap = (place?.dropped ?? []).filter((above) => above.id <= (link.parentId ?? -1));
    const omittedAbove = gap.reduce(
      (sum, above) => sum + (uncounted.delete(above) ? weightOf(above) : 0),
      link.omittedAbove ?? 0,
    );
    places.set(link.id, { anchor: result.length, dropped: [] });
    result.push({
      ...link,
      id: result.length,
      ...(place && { parentId: place.anchor }),
      ...(omittedAbove > 0 && { omittedAbove }),
    });
  }

  for (const [link, anchor] of uncounted) {
    const above = result[anchor] as T;
    result[anchor] = {
      ...above,
      omittedBelow: (above.omittedBelow ?? 0) + weightOf(link),
      ...(link.truncated && { truncated: true }),
    };
  }
  return result;
}

/**
 * Orders links from the most telling to the least. A line of first causes matters most at its two
 * ends, and a branch of a new kind matters more than another of a kind already shown.
 */
export function byImportance<T extends Placed>(
  links: readonly T[],
  kindOf: (link: T) => string,
): T[] {
  const lines: T[][] = [];
  links.forEach((link, index) => {
    if (index > 0 && link.parentId === links[index - 1]?.id) last(lines)?.push(link);
    else lines.push([link]);
  });

  const timesSeen = new Map<string, number>();
  return lines
    .map((line) => {
      const kind = kindOf(last(line) as T);
      const repeat = timesSeen.get(kind) ?? 0;
      timesSeen.set(kind, repeat + 1);
      return { line, repeat };
    })
    .sort((a, b) => a.repeat - b.repeat)
    .flatMap(({ line }, rank) =>
      line.map((link, index) => ({
        link,
        cost: Math.min(index, line.length - 1 - index) + rank / BRANCHES_PER_STEP,
      })),
    )
    .sort((a, b) => a.cost - b.cost)
    .map(({ link }) => link);
}

/** How many links of the original chain go when this one does. */
function weightOf({ count = 1, omittedAbove = 0, omittedBelow = 0 }: Placed): number {
  return count + omittedAbove + omittedBelow;
}
