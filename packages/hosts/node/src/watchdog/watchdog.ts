// Reports what runs no JavaScript. A file says that this run is alive, and every known ending removes it, so
// one that is left is a death. A timer keeps that file current, and a thread steps in when the timer cannot run.

import { safely } from '@causeline/core/base';
import {
  type CoreOptions,
  type ExitFlush,
  type Reporter,
  currentScope,
  stackLinesOf,
} from '@causeline/core/for-hosts';
import { mayStartThread } from '../post/possible.js';
import { wrap } from '../process/wrap.js';
import { createOwner } from '../store/owner.js';
import { createAlerts } from './alerts.js';
import { takeDeadRuns } from './dead-runs.js';
import { reportDeath } from './deaths.js';
import { blocked, nearLimit } from './findings.js';
import { watchHeap } from './heap.js';
import { type OpenScopes, watchOpenScopes } from './in-flight.js';
import { findInspector } from './inspector.js';
import type { WatchdogOptions } from './options.js';
import { startProfiler } from './profiler.js';
import { createRecorder } from './recorder.js';
import { createSamples } from './samples.js';
import { watchSignals } from './signals.js';
import { BEAT_MS, STALL_MS } from './thread-source.js';
import { type Thread, now, startThread } from './thread.js';

const { clearImmediate, clearInterval, setImmediate, setInterval } =
  process.getBuiltinModule('node:timers');

/** How often the folder is searched for the deaths of others that share it. */
const SEARCH_EVERY_MS = 30_000;

export interface Watchdog extends Pick<OpenScopes, 'addRequest'> {
  /** The process is ending in a known way. Should it live on, the watch resumes at the next beat. */
  readonly ending: () => void;
  readonly stop: () => void;
}

/** What the host lends the watchdog. */
export interface Host extends WatchdogOptions {
  readonly reporter: Reporter;
  readonly exitFlush: ExitFlush;
  readonly options: CoreOptions;
  /** Where runs are recorded, unless the app stores nothing. */
  readonly folder: string | undefined;
}

export function startWatchdog(host: Host): Watchdog {
  const { reporter, options, folder, blockedMs = 5000 } = host;
  const { lifecycle, warn } = reporter;
  const stallMs = Math.min(STALL_MS, blockedMs / 2);
  const owner = createOwner();
  const inspector = findInspector();
  const alerts = createAlerts(reporter, host.exitFlush);
  const samples = createSamples();
  const scopes = watchOpenScopes();
  const heap = watchHeap(() => inspector && startProfiler(inspector.createSession()));
  const signals = watchSignals(ending, () => guarded(recorder.write));
  const recorder = createRecorder(reporter, {
    folder,
    owner: owner.name,
    blockedMs,
    tags: options.tags,
    heap,
    signals,
    open: scopes.all,
  });
  let thread = mayStartThread() ? safely(createThread) : undefined;
  let isWatching = false;
  let isBusy = false;
  let isBlockReported = false;
  let hasWarnedOfHeap = false;
  let searchedAt = -Infinity;

  function createThread(): Thread {
    return startThread({
      callFromMs: stallMs,
      interrupt: inspector && ((isLate) => guarded(() => isWatching && interrupt(isLate))),
      onError(error) {
        thread = undefined;
        signals.release();
        warn("the watchdog's thread has failed, so it reports no blocked loop or kill", error);
      },
    });
  }

  /** The thread does not count the watchdog's own work as a block, nor interrupt it. */
  function guarded(work: () => unknown): void {
    if (isBusy) return;
    isBusy = true;
    thread?.pause();
    try {
      work();
    } catch (error) {
      warn('the watchdog has failed to take a sample', error);
    }
    if (isWatching) thread?.resume(recorder.open()?.descriptor);
    isBusy = false;
  }

  function watch(): void {
    if (lifecycle.state === 'crashed' || inspector?.isOpen()) return rest();
    isWatching = true;
    // Only an interrupt can take the listeners away from a blocked loop. Windows has no such signals.
    const mayListen = thread && inspector && process.platform !== 'win32';
    // After a stall another may follow at once, and a signal that came early in it would be lost.
    if (recorder.open() && mayListen && (thread?.stalledMs() ?? 0) < stallMs) signals.listen();
    endTurn();
    if (heap.measure(false) || recorder.isStale()) recorder.write();
    warnOfHeap(alerts.send);
  }

  function rest(): void {
    isWatching = false;
    thread?.beat();
    recorder.remove();
    signals.release();
  }

  function beat(): void {
    guarded(watch);
    if (!folder || now() - searchedAt < SEARCH_EVERY_MS || lifecycle.state !== 'running') return;
    searchedAt = now();
    takeDeadRuns(folder, owner, (run) => reportDeath(run, reporter, options));
  }

  /** Whatever has held the event loop is over. */
  function endTurn(): void {
    const ms = thread?.stalledMs() ?? 0;
    thread?.beat();
    if (ms >= stallMs) recorder.open()?.clearStall();
    if (ms >= blockedMs && !isBlockReported) {
      const run = recorder.read(samples.commonest());
      alerts.send(blocked(run, ms, true), run);
    }
    isBlockReported = false;
    samples.clear();
  }

  /** The thread calls this while the loop is stalled, or memory grows fast. */
  function interrupt(isLate: boolean): void {
    if (inspector?.isOpen()) return rest();
    const ms = thread?.stalledMs() ?? 0;
    const isSameTurn = !!samples.latest();
    const isNews = heap.measure(isSameTurn);
    if (!isNews && ms === 0) return;
    samples.take();
    // A native call has just returned. A signal that came during it still needs its listener.
    if (ms >= stallMs && !isLate) signals.release();
    recorder.write(ms >= blockedMs ? samples.commonest() : samples.latest());

    // Posting runs the app's hooks in the middle of its other code, so it is kept for a loop that may never turn.
    if (ms > 0) warnOfHeap(alerts.post);
    if (ms >= 2 * blockedMs && !isBlockReported && !isLate) {
      isBlockReported = true;
      const run = recorder.read(samples.commonest());
      alerts.post(blocked(run, ms, false), run);
    }
  }

  function warnOfHeap(alert: typeof alerts.send): void {
    if (hasWarnedOfHeap || !heap.isNearLimit()) return;
    hasWarnedOfHeap = true;
    const run = recorder.read(samples.latest());
    alert(nearLimit(run), run);
  }

  function ending(): void {
    guarded(() => {
      try {
        if (isWatching && !inspector?.isOpen()) endTurn();
      } finally {
        rest();
      }
    });
  }

  function noteAbort(stack: readonly string[]): void {
    guarded(() => recorder.write({ stack, scope: currentScope() }, true));
  }

  if (!thread || !inspector) {
    const lacking = thread ? 'the inspector' : 'a thread';
    warn(`the watchdog may not use ${lacking}, so it reports less. See docs/guides/watchdog.md`);
  }
  guarded(watch);
  // A signal that comes while a script starts is heard only if the loop turns once more.
  const firstBeat = setImmediate(beat);
  const timer = setInterval(beat, BEAT_MS).unref();
  const onIdle = (): void => guarded(watch);
  process.on('beforeExit', onIdle);
  const undo = [
    wrap(process, 'abort', (call) => (noteAbort(stackLinesOf(new Error()).slice(2)), call())),
    wrap(process, 'execve', (call) => (ending(), call())),
    scopes.stop,
    signals.stop,
    heap.stop,
  ];

  return {
    addRequest: scopes.addRequest,
    ending,
    stop() {
      clearImmediate(firstBeat);
      clearInterval(timer);
      process.off('beforeExit', onIdle);
      ending();
      thread?.stop();
      for (const step of undo) step();
    },
  };
}
