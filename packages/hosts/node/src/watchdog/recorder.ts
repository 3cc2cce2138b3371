import { randomId } from '@causeline/core/base';
import { type CoreOptions, type Reporter, readTags } from '@causeline/core/for-hosts';
import { now } from '../process/clock.js';
import type { Owner } from '../store/owner.js';
import { findCgroup, readCgroup } from './cgroup.js';
import { savedBy } from './deaths.js';
import { describeInFlight, describeMemory, describeSample } from './describe.js';
import type { Heap } from './heap.js';
import type { InFlightScopes } from './in-flight.js';
import { type RunFile, createRunFile } from './run-file.js';
import type { Run } from './run.js';
import type { LiveSample } from './samples.js';
import type { Signals } from './signals.js';

/** The cgroup and the adapters are asked no more often. */
const REFRESH_MS = 1000;

/** While requests or jobs are in flight, the list of them is stored this often. */
const IN_FLIGHT_MS = 250;

/** Keeps the record of this run up to date. */
export interface Recorder {
  /** The run as it is now. */
  read(sample?: LiveSample): Run;
  write(sample?: LiveSample, isAborting?: boolean): void;
  /** Whether what is stored has grown old, or is no longer true. */
  isStale(): boolean;
  /** Creates the file unless it is there, and gives it. Undefined if nothing can be stored. */
  open(): RunFile | undefined;
  remove(): void;
}

interface Dependencies {
  readonly folder: string | undefined;
  readonly owner: Owner;
  readonly blockedMs: number;
  readonly tags: CoreOptions['tags'];
  readonly heap: Heap;
  readonly signals: Signals;
  readonly inFlight: InFlightScopes;
}

export function createRecorder(reporter: Reporter, dependencies: Dependencies): Recorder {
  const { redactor } = reporter;
  const { owner, blockedMs, heap, signals, inFlight } = dependencies;
  const fixed = {
    id: randomId(),
    boot: owner.boot,
    blockedMs,
    tags: readTags([dependencies.tags], redactor),
  };
  const cgroupFolder = findCgroup();
  let { folder } = dependencies;
  let file: RunFile | undefined;
  let stored: Run | undefined;
  let slow: (Pick<Run, 'cgroup' | 'saved'> & { readonly at: number }) | undefined;

  function read(sample?: LiveSample): Run {
    if (!slow || now() - slow.at >= REFRESH_MS) {
      const cgroup = cgroupFolder ? readCgroup(cgroupFolder) : undefined;
      // An adapter's code does not run in the middle of the app's.
      slow = { at: now(), cgroup, saved: slow && sample ? slow.saved : savedBy(reporter) };
    }
    return {
      ...fixed,
      seenAt: Date.now(),
      uptimeMs: Math.round(now()),
      saved: slow.saved,
      hearsSignals: signals.areHeard(),
      signal: signals.last(),
      memory: describeMemory(heap.memory(), redactor),
      cgroup: slow.cgroup,
      inFlight: describeInFlight(inFlight.list(), redactor),
      running: sample && describeSample(sample, redactor),
    };
  }

  return {
    read,
    write(sample, isAborting) {
      if (file) file.write((stored = { ...read(sample), isAborting }));
    },
    isStale() {
      // This comes first, since `list` also lets go of the requests whose clients have left.
      const open = inFlight.list().length;
      if (!stored || stored.running || stored.hearsSignals !== signals.areHeard()) return true;
      const isBusy = open + stored.inFlight.count > 0;
      return now() - stored.uptimeMs >= (isBusy ? IN_FLIGHT_MS : REFRESH_MS);
    },
    open() {
      try {
        if (folder) file ??= createRunFile(folder, fixed.id, owner.name);
      } catch (error) {
        folder = undefined;
        reporter.warn('the watchdog cannot write its folder, so it reports no deaths', error);
      }
      return file;
    },
    remove() {
      file?.remove();
      file = stored = undefined;
    },
  };
}
