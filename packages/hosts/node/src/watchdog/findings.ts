// What the watchdog has to say, as plain data. No cause is named without its evidence.

import type { CaptureOptions, Level } from '@causeline/core';
import { compact } from '@causeline/core/base';
import { topFunctionOf } from './frames.js';
import { FULL, NEAR_LIMIT, isNearLimit } from './heap.js';
import type { Cgroup, Memory, Run, Sample, StoredRun } from './run.js';

/** The share of its limit from which a cgroup's last figure is evidence. */
const CGROUP_FULL = 0.95;

export interface Finding {
  readonly run: Run;
  /** The type of the error that is reported. */
  readonly name: string;
  readonly message: string;
  readonly level: Level;
  /** How sure the cause is. */
  readonly certainty: 'certain' | 'likely' | 'possible' | 'unknown';
  readonly sample?: Sample | undefined;
  readonly durationMs?: number;
}

export function blocked(run: Run, durationMs: number, isOver: boolean): Finding {
  const { blockedMs, running } = run;
  const message = `The event loop ${isOver ? 'was' : 'has been'} blocked for over ${blockedMs} ms`;
  const name = 'EventLoopBlocked';
  return { run, name, message, level: 'error', certainty: 'certain', sample: running, durationMs };
}

export function nearLimit(run: Run): Finding {
  const message = `The heap is near its limit: ${heapOf(run)}`;
  const name = 'HeapNearLimit';
  return { run, name, message, level: 'warning', certainty: 'certain', sample: holderOf(run) };
}

/** Why a run has died, or undefined if a signal may have asked it to end. `cgroupNow` is read from the run's folder. */
export function deathOf(stored: StoredRun, cgroupNow: Cgroup | undefined): Finding | undefined {
  const run = lastMomentOf(stored);
  const { memory, cgroup, running, stalledMs, blockedMs } = run;
  const death = (name: string, certainty: Finding['certainty'], message: string): Finding => ({
    run,
    name,
    message,
    level: 'fatal',
    certainty,
    sample: running,
  });

  if (run.isAborting) return death('ProcessAborted', 'certain', 'The app called process.abort()');

  // The count is the whole cgroup's, so the kill may have been another process's.
  if (cgroup && cgroupNow?.inode === cgroup.inode && cgroupNow.oomKills > cgroup.oomKills) {
    const message = 'The process ended, and the kernel has killed one in its cgroup for memory';
    return death('OutOfMemoryKill', 'likely', message);
  }

  if (hasRunOut(memory)) {
    const message = `The process ended as its heap ran out: last seen at ${heapOf(run)}`;
    return { ...death('HeapExhausted', 'likely', message), sample: holderOf(run) };
  }

  const isBlocked = stalledMs >= blockedMs;
  if (!isBlocked && !run.hearsSignals) return undefined;

  const sign = signOfExhaustion(run);
  if (sign) {
    const message = `The process ended, and its heap may have run out: last seen at ${heapOf(run)}, ${sign}`;
    return { ...death('HeapExhausted', 'possible', message), sample: holderOf(run) };
  }

  if (isBlocked) {
    const message = `The process ended while its event loop was blocked for over ${blockedMs} ms`;
    return { ...death('EventLoopBlocked', 'certain', message), durationMs: stalledMs };
  }

  if (cgroup?.limitMb && cgroup.usedMb >= cgroup.limitMb * CGROUP_FULL) {
    const message = `The process ended without notice, with its cgroup at ${cgroup.usedMb} of ${cgroup.limitMb} MB`;
    return death('OutOfMemoryKill', 'possible', message);
  }

  // What was running a moment before is no evidence against that function.
  const unknown = death('ProcessDied', 'unknown', 'The process ended without notice');
  return stalledMs > 0 ? unknown : { ...unknown, sample: undefined };
}

/** The arguments of a finding's report. */
export function reportOf(finding: Finding): [error: Error, options: CaptureOptions] {
  const { run, name, message, level, certainty, sample, durationMs } = finding;
  const { memory, cgroup, inFlight } = run;
  const lines = sample?.stack ?? [];
  const stack = [`${name}: ${message}`, ...lines].join('\n    ');
  const error = Object.defineProperties(new Error(message), {
    name: { value: name },
    stack: { value: stack },
  });
  const data = compact<object>({
    certainty,
    durationMs,
    uptimeMs: run.uptimeMs,
    lastSignal: run.signal,
    holders: listed(memory.holders.map(({ mb, frame }) => `${mb} MB ${frame}`)),
    heapMb: memory.heapMb,
    heapLimitMb: memory.heapLimitMb,
    rssMb: memory.rssMb,
    recentHeapMb: memory.recent.map(([heapMb]) => heapMb),
    recentRssMb: memory.recent.map(([, rssMb]) => rssMb),
    cgroupMb: cgroup?.usedMb,
    cgroupLimitMb: cgroup?.limitMb,
    inFlightCount: inFlight.count,
    inFlight: listed(inFlight.oldest),
  });
  const fingerprint = [name, topFunctionOf(lines) ?? 'unknown'];
  return [error, { level, handled: level !== 'fatal', fingerprint, data }];
}

function hasRunOut(memory: Memory): boolean {
  const { collected = memory, heapLimitMb, growthMb } = memory;
  if (isNearLimit(collected, heapLimitMb) && isNearLimit(memory, heapLimitMb)) return true;
  // A loop that allocates has had until the next sample to go on.
  return liveMbOf(memory) + 2 * growthMb >= heapLimitMb;
}

/** A heap can run out from well below its limit, in one step that no sample sees. */
function signOfExhaustion({ memory, lastRssMb, stalledMs }: StoredRun): string | undefined {
  const { heapMb, pagesMb = 0, heapLimitMb, growthMb, largeMb, rssMb, recent } = memory;
  const unseenMb = lastRssMb - rssMb;
  if (liveMbOf(memory) + unseenMb >= heapLimitMb * NEAR_LIMIT && unseenMb > 0)
    return `before the process grew by ${unseenMb} MB`;
  if (pagesMb >= heapLimitMb * FULL) return 'some of which may have been garbage';
  // A full map or array is copied into one of up to twice its size.
  const isGrowing = stalledMs > 0 ? growthMb > 0 : heapMb > (recent[0]?.[0] ?? heapMb);
  if (isGrowing && liveMbOf(memory) + 2 * largeMb >= heapLimitMb)
    return `with no room for an object of ${largeMb} MB to double`;
  return undefined;
}

/** The heap without what may be garbage, as far as a collection has shown that. */
function liveMbOf({ heapMb, collected }: Memory): number {
  return Math.min(heapMb, collected?.heapMb ?? heapMb);
}

/** In a native call, only the thread's count of the stall goes on. */
function lastMomentOf(run: StoredRun): StoredRun {
  const unseenMs = run.running ? 0 : run.stalledMs;
  return { ...run, seenAt: run.seenAt + unseenMs, uptimeMs: run.uptimeMs + unseenMs };
}

/** In a slow leak, whatever is running at the end is innocent. */
function holderOf({ memory, running }: Run): Sample | undefined {
  const [largest] = memory.holders;
  return largest ? { stack: largest.stack } : running;
}

function heapOf({ memory: { heapMb, pagesMb = 0, heapLimitMb } }: Run): string {
  const isFragmented =
    heapMb < heapLimitMb * NEAR_LIMIT && isNearLimit({ heapMb, pagesMb }, heapLimitMb);
  return `${heapMb} of ${heapLimitMb} MB${isFragmented ? `, in ${pagesMb} MB of pages` : ''}`;
}

function listed(items: readonly string[]): readonly string[] | undefined {
  return items.length > 0 ? items : undefined;
}
