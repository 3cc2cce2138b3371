import { now } from '../process/clock.js';
import type { Profiler } from './profiler.js';
import { type Holder, type Memory, megabytes } from './run.js';

// Shares of the heap's limit.
const PROFILE_FROM = 0.4;
const READ_FROM = 0.55;
const READ_EVERY = 0.08;
export const NEAR_LIMIT = 0.8;

/** Reading a profile forces a collection. Unless the heap is at a new height, this much longer passes before the next. */
const REST_FACTOR = 100;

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

export function watchHeap(limit: () => number, startProfiler: () => Profiler | undefined): Heap {
  let profiler: Profiler | undefined;
  let holders: readonly Holder[] = [];
  let recent: Memory['recent'] = [];
  let [used, growth, recentAt] = [0, 0, -Infinity];
  let wasNearLimit = false;
  let lastRead = { live: 0, highest: 0, restsUntil: 0 };

  /** Garbage must not cause read after read. So the heap is at a new height, or still high after a collection. */
  function isReadDue(wasCollected: boolean): boolean {
    const isAbove = (earlier: number): boolean => used > earlier + limit() * READ_EVERY;
    const hasRested = now() > lastRead.restsUntil;
    if (used < limit() * READ_FROM) return false;
    return isAbove(lastRead.highest) || (wasCollected && hasRested && isAbove(lastRead.live));
  }

  function read(from: Profiler): void {
    const [start, highest] = [now(), Math.max(used, lastRead.highest)];
    holders = from.holders();
    used = heapUsed();
    const end = now();
    lastRead = { live: used, highest, restsUntil: end + (end - start) * REST_FACTOR };
  }

  return {
    measure(isSameTurn) {
      const before = used;
      used = heapUsed();
      if (used > limit() * PROFILE_FROM) profiler ??= startProfiler();
      if (profiler && isReadDue(used < before)) read(profiler);
      growth = isSameTurn ? Math.max(used - before, 0) : 0;
      return (
        Math.max(used, before) > limit() * PROFILE_FROM && megabytes(used) !== megabytes(before)
      );
    },
    hasComeNearLimit() {
      if (wasNearLimit) return false;
      return (wasNearLimit = (profiler ? lastRead.live : used) > limit() * NEAR_LIMIT);
    },
    memory() {
      const [heapMb, rssMb] = [megabytes(used), megabytes(process.memoryUsage.rss())];
      if (now() - recentAt >= RECENT_EVERY_MS) {
        recentAt = now();
        recent = [...recent, [heapMb, rssMb] as const].slice(-MAX_RECENT);
      }
      const [heapLimitMb, growthMb] = [megabytes(limit()), megabytes(growth)];
      const largeMb = megabytes(sizeOf((space) => space.endsWith('large_object_space')));
      return { heapMb, heapLimitMb, growthMb, largeMb, rssMb, recent, holders };
    },
    stop: () => profiler?.stop(),
  };
}

/** The young generation is left out. It is mostly garbage, and has room of its own. */
function heapUsed(): number {
  return sizeOf((space) => space !== 'new_space');
}

function sizeOf(isWanted: (space: string) => boolean): number {
  const spaces = process.getBuiltinModule('node:v8').getHeapSpaceStatistics();
  return spaces.reduce((sum, one) => sum + (isWanted(one.space_name) ? one.space_used_size : 0), 0);
}
