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
  function isReadDue(whole: number, wasCollected: boolean): boolean {
    const isAbove = (size: number, earlier: number): boolean =>
      size >= limit() * READ_FROM && size > earlier + limit() * READ_EVERY;
    if (isAbove(whole, lastRead.highest)) return true;
    return wasCollected && now() > lastRead.restsUntil && isAbove(used, lastRead.live);
  }

  function read(from: Profiler, whole: number): void {
    const [start, highest] = [now(), Math.max(whole, lastRead.highest)];
    holders = from.holders();
    used = sizes().old;
    const end = now();
    lastRead = { live: used, highest, restsUntil: end + (end - start) * REST_FACTOR };
  }

  return {
    measure(isSameTurn) {
      const before = used;
      const { old, young } = sizes();
      used = old;
      // In a leak all that is young survives, and one collection can promote a quarter of a small heap.
      const whole = old + young;
      if (whole > limit() * PROFILE_FROM) profiler ??= startProfiler();
      if (profiler && isReadDue(whole, old < before)) read(profiler, whole);
      growth = isSameTurn && megabytes(used - before) >= 0 ? Math.max(used - before, growth) : 0;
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
      const largeMb = megabytes(sizes().large);
      return { heapMb, heapLimitMb, growthMb, largeMb, rssMb, recent, holders };
    },
    stop: () => profiler?.stop(),
  };
}

/** The bytes in use. The limit is on `old`, of which `large` is a part. */
function sizes(): Record<'old' | 'young' | 'large', number> {
  const bytes = { old: 0, young: 0, large: 0 };
  for (const space of process.getBuiltinModule('node:v8').getHeapSpaceStatistics()) {
    bytes[space.space_name === 'new_space' ? 'young' : 'old'] += space.space_used_size;
    if (space.space_name.endsWith('large_object_space')) bytes.large += space.space_used_size;
  }
  return bytes;
}
