// What a running process keeps on disk, for the next start to read should it die. This is a stored format.

import type { Json, Report } from '@causeline/core';
import { get, isObject, safely } from '@causeline/core/base';

const FORMAT = 'causeline.run';
const VERSION = 1;

/** One run of the app, as it was last seen. Every text in it is masked. */
export interface Run {
  /** It becomes the id of the report. */
  readonly id: string;
  /** Linux's id of the boot. */
  readonly boot?: string | undefined;
  readonly seenAt: number;
  readonly uptimeMs: number;
  /** The tags given to `init`. */
  readonly tags: Report['tags'];
  /** What each built-in adapter keeps beside a stored report, such as the release, by its name. */
  readonly saved: Readonly<Record<string, Json | undefined>>;
  /** Whether a signal that asks the process to end would have removed this record. */
  readonly hearsSignals: boolean;
  /** The last such signal that it has outlived. */
  readonly signal?: string | undefined;
  readonly blockedMs: number;
  readonly memory: Memory;
  readonly cgroup?: Cgroup | undefined;
  readonly inFlight: InFlight;
  /** Where the main thread was, if it had not returned to the event loop. */
  readonly running?: Sample | undefined;
  /** Whether that is a call of `process.abort`. */
  readonly isAborting?: boolean | undefined;
}

/** A run, with what only the watchdog's thread knows. */
export interface StoredRun extends Run {
  /** How long the event loop had not turned, or 0 if that was only a moment. */
  readonly stalledMs: number;
  /** The resident memory, which the thread still sees while the main one is in native code. */
  readonly lastRssMb: number;
}

/** The old generation, whose limit is the one that ends a process. */
export interface HeapSize {
  /** What its objects take, garbage included. */
  readonly heapMb: number;
  /** The pages that they lie in. */
  readonly pagesMb?: number;
}

export interface Memory extends HeapSize {
  /** Its size after the last collection that the watchdog has forced. */
  readonly collected?: HeapSize | undefined;
  readonly heapLimitMb: number;
  /** The most that the heap had grown between two samples, if it was still growing and the loop had not turned. */
  readonly growthMb: number;
  /** The most that one large object can take, such as the table of a big map or array. */
  readonly largeMb: number;
  readonly rssMb: number;
  /** Oldest first, ten seconds apart. */
  readonly recent: readonly (readonly [heapMb: number, rssMb: number])[];
  /** The functions that had allocated most of what was alive, the largest first. */
  readonly holders: readonly Holder[];
}

export interface Holder {
  readonly mb: number;
  /** The line of that function's frame. */
  readonly frame: string;
  readonly stack: readonly string[];
}

export interface Cgroup {
  readonly folder: string;
  /** A new container may have a new cgroup at the same path. */
  readonly inode: number;
  readonly usedMb: number;
  readonly limitMb?: number | undefined;
  readonly oomKills: number;
}

export interface InFlight {
  readonly count: number;
  /** The oldest of the requests and jobs. */
  readonly oldest: readonly string[];
}

export interface Sample {
  readonly stack: readonly string[];
  readonly scope?: Report['scope'];
  readonly tags?: Report['tags'] | undefined;
}

/** The text begins with two figures of fixed width, which the thread overwrites. */
export const HEAD = { stall: '{"stalledMs":', rss: ',"lastRssMb":', width: 10 } as const;

export function blankHead(): string {
  const zero = '0'.padStart(HEAD.width);
  return HEAD.stall + zero + HEAD.rss + zero;
}

/** The text that follows the head. */
export function encodeRest(run: Run): string {
  return `,${JSON.stringify({ format: FORMAT, version: VERSION, ...run }).slice(1)}`;
}

export function decode(text: string): StoredRun | 'newer' | 'torn' {
  const run = safely((): unknown => JSON.parse(text));
  if (get(run, 'format') !== FORMAT) return 'torn';
  if (get(run, 'version') !== VERSION) return 'newer';
  const isWhole = ['memory', 'inFlight', 'saved'].every((key) => isObject(get(run, key)));
  return isWhole ? (run as StoredRun) : 'torn';
}

export function megabytes(bytes: number): number {
  return Math.round(bytes / 2 ** 20);
}
