import { now } from '../process/clock.js';
import type { Profiler } from './profiler.js';
import { type HeapSize, type Holder, type Memory, megabytes } from './run.js';

// Shares of the heap's limit.
const PROFILE_FROM = 0.4;
const READ_FROM = 0.55;
const READ_EVERY = 0.08;
export const NEAR_LIMIT = 0.8;
const PAGES_NEAR_LIMIT = 0.85;

/** V8 collects by the time that garbage has taken half of the room left, so garbage alone seldom fills this share. */
export const FULL = 0.9;

/** Reading a profile forces a collection. Unless the heap is at a new height, this much longer passes before the next. */
const REST_FACTOR = 100;

/** A heap that has stayed the same for this long is no longer growing. */
const GROWTH_LASTS_MS = 500;

const RECENT_EVERY_MS = 10_000;
const MAX_RECENT = 6;

export interface Heap {
  /** Looks at the heap, and says whether that is news worth storing at once. */
  measure(isSameTurn: boolean): boolean;
  /** True once, when it is near its limit. Wherever a profile can be read, garbage does not count. */
  hasComeNearLimit(): boolean;
  memory(): Memory;
  stop(): void;
}

/** Objects of 64 to 128 kB can leave a third of each page empty, and the limit is on the pages. */
export function isNearLimit({ heapMb, pagesMb = 0 }: HeapSize, limitMb: number): boolean {
  // Any more is pages that a collection has emptied, and has yet to give back.
  const takenMb = Math.min(pagesMb, heapMb * 1.5);
  return heapMb >= limitMb * NEAR_LIMIT || takenMb >= limitMb * PAGES_NEAR_LIMIT;
}

export function watchHeap(limit: () => number, startProfiler: () => Profiler | undefined): Heap {
  const limitMb = (): number => megabytes(limit());
  let profiler: Profiler | undefined;
  let holders: readonly Holder[] = [];
  let recent: Memory['recent'] = [];
  let size: Sizes = { heapMb: 0, pagesMb: 0, youngMb: 0, largeMb: 0 };
  let collected: HeapSize | undefined;
  let [highestMb, restsUntil, recentAt] = [0, 0, -Infinity];
  let [growthMb, grownAt, largestStepMb] = [0, 0, 0];
  let wasNearLimit = false;

  /** Garbage must not cause read after read. So the heap is at a new height, or still high after a collection. */
  function isReadDue(before: Sizes): boolean {
    const isAbove = (mb: number, earlierMb = 0): boolean =>
      mb >= limitMb() * READ_FROM && mb > earlierMb + limitMb() * READ_EVERY;
    if (isAbove(heightOf(size), highestMb)) return true;
    const mayBeLive = size.heapMb < before.heapMb || size.pagesMb >= limitMb() * FULL;
    return mayBeLive && now() > restsUntil && isAbove(size.heapMb, collected?.heapMb);
  }

  function read(from: Profiler): void {
    const start = now();
    highestMb = Math.max(heightOf(size), highestMb);
    holders = from.holders();
    size = sizes();
    collected = { heapMb: size.heapMb, pagesMb: size.pagesMb };
    restsUntil = now() + (now() - start) * REST_FACTOR;
  }

  function isNear(): boolean {
    const live = profiler ? collected : { heapMb: size.heapMb };
    return !!live && isNearLimit(live, limitMb());
  }

  function noteGrowth(before: Sizes, isSameTurn: boolean): void {
    const stepMb = size.heapMb - before.heapMb;
    if (stepMb > 0) grownAt = now();
    const isGrowing = isSameTurn && stepMb >= 0 && now() - grownAt < GROWTH_LASTS_MS;
    growthMb = isGrowing ? Math.max(stepMb, growthMb) : 0;
    largestStepMb = Math.max(size.largeMb - before.largeMb, largestStepMb);
  }

  return {
    measure(isSameTurn) {
      const before = size;
      size = sizes();
      if (heightOf(size) > limitMb() * PROFILE_FROM) profiler ??= startProfiler();
      if (profiler && isReadDue(before)) read(profiler);
      noteGrowth(before, isSameTurn);
      const isHigh = Math.max(size.pagesMb, before.pagesMb) > limitMb() * PROFILE_FROM;
      return isHigh && size.heapMb !== before.heapMb;
    },
    hasComeNearLimit() {
      if (wasNearLimit || !isNear()) return false;
      // A collection that was already under way keeps what has died since it began. A second one does not.
      if (profiler) read(profiler);
      return (wasNearLimit = isNear());
    },
    memory() {
      const { heapMb, pagesMb } = size;
      const rssMb = megabytes(process.memoryUsage.rss());
      if (now() - recentAt >= RECENT_EVERY_MS) {
        recentAt = now();
        recent = [...recent, [heapMb, rssMb] as const].slice(-MAX_RECENT);
      }
      // A table that doubles adds at least half of its new size between two samples.
      const largeMb = Math.min(size.largeMb, 2 * largestStepMb);
      const heapLimitMb = limitMb();
      return { heapMb, pagesMb, collected, heapLimitMb, growthMb, largeMb, rssMb, recent, holders };
    },
    stop: () => profiler?.stop(),
  };
}

interface Sizes extends Required<HeapSize> {
  readonly youngMb: number;
  /** The part of `heapMb` that is large objects. */
  readonly largeMb: number;
}

/** In a leak all that is young survives, and one collection can promote a quarter of a small heap. */
function heightOf({ pagesMb, youngMb }: Sizes): number {
  return pagesMb + youngMb;
}

function sizes(): Sizes {
  let [old, pages, young, large] = [0, 0, 0, 0];
  for (const space of process.getBuiltinModule('node:v8').getHeapSpaceStatistics()) {
    const { space_name: name, space_used_size: used } = space;
    if (name === 'new_space') young = used;
    else [old, pages] = [old + used, pages + space.space_size];
    if (name.endsWith('large_object_space')) large += used;
  }
  return {
    heapMb: megabytes(old),
    pagesMb: megabytes(pages),
    youngMb: megabytes(young),
    largeMb: megabytes(large),
  };
}
