// Reports what runs no JavaScript. A file says that this run is alive, and every known ending removes it, so
// one that is left is a death. A timer keeps that file current, and a thread steps in when the timer cannot run.

import { safely } from '@causeline/core/base';
import { currentScope } from '@causeline/core/for-hosts';
import { mayStartThread } from '../post/possible.js';
import { wrap } from '../process/wrap.js';
import { createOwner } from '../store/owner.js';
import { createAlerts } from './alerts.js';
import { watchBlocks } from './blocks.js';
import { watchDeadRuns } from './dead-runs.js';
import { reportDeath } from './deaths.js';
import { nearLimit } from './findings.js';
import { linesOf } from './frames.js';
import { findHeapLimit } from './heap-limit.js';
import { watchHeap } from './heap.js';
import type { Host } from './host.js';
import { type InFlightScopes, watchInFlight } from './in-flight.js';
import { findInspector } from './inspector.js';
import { startProfiler } from './profiler.js';
import { createRecorder } from './recorder.js';
import { createSamples } from './samples.js';
import { watchSignals } from './signals.js';
import { BEAT_MS } from './thread-source.js';
import { type Thread, startThread } from './thread.js';

export interface Watchdog {
  readonly addRequest: InFlightScopes['addRequest'];
  /** The process has run out of work. True if its loop must turn once more, to hear a signal that has come. */
  readonly needsTurn: () => boolean;
  /** The process is ending in a known way. Should it live on, the watch resumes at the next beat. */
  readonly ending: () => void;
  readonly stop: () => void;
}

export function startWatchdog(host: Host): Watchdog {
  const { reporter, exitFlush, options, folder, blockedMs = 5000 } = host;
  const { lifecycle, warn } = reporter;
  // Under jsdom, the global ones have no `unref`.
  const timers = process.getBuiltinModule('node:timers');
  const owner = createOwner();
  const inspector = findInspector();
  let thread = mayStartThread() ? safely(createThread) : undefined;

  const alerts = createAlerts(reporter, exitFlush);
  const samples = createSamples();
  const inFlight = watchInFlight();
  const heapLimit = findHeapLimit(() => thread?.defaultHeapMb());
  const heap = watchHeap(heapLimit, () => inspector && startProfiler(inspector.createSession()));
  const signals = watchSignals(finish, () => exclusively(recorder.write));
  const recorder = createRecorder(reporter, {
    folder,
    owner,
    blockedMs,
    tags: options.tags,
    heap,
    signals,
    inFlight,
  });
  const blocks = watchBlocks(blockedMs, { alerts, recorder, samples, signals });
  const deadRuns = watchDeadRuns(folder, owner, (run) => reportDeath(run, host));
  let state: 'watching' | 'resting' = 'resting';
  let isBusy = false;
  let hasTurned = false;

  function createThread(): Thread {
    return startThread({
      blockedMs,
      interrupt: inspector && (() => exclusively(interrupt)),
      onError(error) {
        thread = undefined;
        signals.release();
        warn("the watchdog's thread has failed, so it reports no blocked loop or kill", error);
      },
    });
  }

  /** The thread does not count the watchdog's own work as a block, nor interrupt it. */
  function exclusively(work: () => void): void {
    if (isBusy) return;
    isBusy = true;
    thread?.pause();
    try {
      work();
    } catch (error) {
      warn('the watchdog has failed to record the state of the process', error);
    }
    if (state === 'watching') thread?.resume(recorder.open()?.descriptor, heapLimit());
    isBusy = false;
  }

  /** Runs whenever the event loop shows that it turns. */
  function watch(): void {
    if (lifecycle.state === 'crashed' || inspector?.isOpen()) return rest();
    state = 'watching';
    const stalledMs = thread?.beat() ?? 0;
    // Only an interrupt can take the listeners away from a blocked loop, and one block may follow another.
    if (recorder.open() && thread && inspector && stalledMs < blockedMs) signals.listen();
    blocks.after(stalledMs);
    if (heap.measure(false) || recorder.isStale()) recorder.write();
    if (heap.hasComeNearLimit()) alerts.send(nearLimit(recorder.read()));
  }

  /** Runs on top of the app's stack, while the loop is stalled or memory grows fast. */
  function interrupt(): void {
    if (state === 'resting' || inspector?.isOpen()) return rest();
    const stalledMs = thread?.stalledMs() ?? 0;
    if (!heap.measure(!!samples.latest()) && stalledMs === 0) return;
    blocks.during(stalledMs);
    // Posting runs the app's hooks in the middle of its other code, so it is kept for a loop that may never turn.
    if (stalledMs > 0 && heap.hasComeNearLimit())
      alerts.post(nearLimit(recorder.read(samples.latest())));
  }

  function rest(): void {
    state = 'resting';
    thread?.beat();
    recorder.remove();
    signals.release();
  }

  function finish(): void {
    exclusively(() => {
      try {
        if (state === 'watching' && !inspector?.isOpen()) blocks.after(thread?.beat() ?? 0);
      } finally {
        rest();
      }
    });
  }

  function beat(): void {
    exclusively(watch);
    if (lifecycle.state === 'running') deadRuns.searchIfDue();
  }

  function abort(call: () => unknown): unknown {
    const caller: { stack?: string } = {};
    Error.captureStackTrace(caller, abort);
    // The first frame is that of `wrap`.
    const sample = { stack: linesOf(caller).slice(1), scope: currentScope() };
    exclusively(() => recorder.write(sample, true));
    return call();
  }

  if (!thread || !inspector) {
    const lacking = thread ? 'the inspector' : 'a thread';
    warn(`the watchdog may not use ${lacking}, so it reports less. See docs/guides/watchdog.md`);
  }
  exclusively(watch);
  let nextBeat = timers.setImmediate(beat);
  const timer = timers.setInterval(beat, BEAT_MS).unref();
  const undo = [
    wrap(process, 'abort', abort),
    wrap(process, 'execve', (call) => (finish(), call())),
    inFlight.stop,
    signals.stop,
    heap.stop,
  ];

  return {
    addRequest: inFlight.addRequest,
    needsTurn() {
      hasTurned = !hasTurned;
      if (hasTurned) nextBeat = timers.setImmediate(beat);
      return hasTurned;
    },
    ending() {
      finish();
      deadRuns.searchIfDue();
    },
    stop() {
      timers.clearImmediate(nextBeat);
      timers.clearInterval(timer);
      finish();
      thread?.stop();
      for (const step of undo) step();
    },
  };
}
