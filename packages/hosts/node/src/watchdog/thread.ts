import { threads } from '../builtins.js';
import { now } from '../process/clock.js';
import { keepingLastMatch } from './last-match.js';
import { megabytes } from './run.js';
import { BEAT_MS, INTERRUPT, LOCK, SLOT, THREAD_SOURCE } from './thread-source.js';

/** A loop that has not turned for this long is asked where it is, unless `blockedMs` needs that sooner. */
const STALL_MS = 1000;

/** The thread holds the lock for microseconds, unless it has died with it. */
const MAX_LOCK_WAIT_MS = 1000;

/** The watchdog's thread, as the main one sees it. It starts paused. */
export interface Thread {
  /** How long the event loop has not turned. */
  stalledMs(): number;
  /** Says that it has turned, and gives how long it had not. */
  beat(): number;
  /** The size that Node gives an old generation on this machine, once the thread has started. */
  defaultHeapMb(): number | undefined;
  /** Once this returns, the thread neither counts, writes nor calls. */
  pause(): void;
  resume(descriptor: number | undefined, heapLimit: number): void;
  stop(): void;
}

interface Dependencies {
  readonly blockedMs: number;
  /** Runs on top of the main thread's stack, though not in native code. Undefined without the inspector. */
  readonly interrupt: (() => void) | undefined;
  readonly onError: (error: unknown) => void;
}

export function startThread({ blockedMs, interrupt, onError }: Dependencies): Thread {
  const shared = new Int32Array(new SharedArrayBuffer(4 * Object.keys(SLOT).length));
  shared[SLOT.lock] = LOCK.main;
  const worker = new (threads().Worker)(THREAD_SOURCE, {
    eval: true,
    // The app's preloads and flags must not run in it.
    execArgv: [],
    env: {},
    // Otherwise it is piped to the process's own streams.
    stdout: true,
    stderr: true,
    resourceLimits: { codeRangeSizeMb: 16, maxYoungGenerationSizeMb: 1 },
    workerData: { shared, mayCall: !!interrupt, callFromMs: Math.min(STALL_MS, blockedMs / 2) },
  });
  worker.on('error', onError).unref();

  const key = Symbol.for(INTERRUPT);
  Object.defineProperty(process, key, {
    configurable: true,
    value(): void {
      try {
        if (interrupt) keepingLastMatch(interrupt);
      } finally {
        Atomics.store(shared, SLOT.isCalling, 0);
      }
    },
  });

  /** It spins, since an interrupt may have come inside the app's own `Atomics.wait`, and those cannot nest. */
  function pause(): void {
    const deadline = now() + MAX_LOCK_WAIT_MS;
    let holder: number;
    do holder = Atomics.compareExchange(shared, SLOT.lock, LOCK.free, LOCK.main);
    while (holder === LOCK.thread && now() < deadline);
    Atomics.store(shared, SLOT.lock, LOCK.main);
  }

  return {
    stalledMs: () => Math.max(Atomics.load(shared, SLOT.sinceBeatMs) - BEAT_MS, 0),
    beat: () => Math.max(Atomics.exchange(shared, SLOT.sinceBeatMs, 0) - BEAT_MS, 0),
    defaultHeapMb: () => worker.resourceLimits?.maxOldGenerationSizeMb,
    pause,
    resume(descriptor, heapLimit) {
      Atomics.store(shared, SLOT.descriptor, descriptor ?? -1);
      Atomics.store(shared, SLOT.heapLimitMb, megabytes(heapLimit));
      Atomics.compareExchange(shared, SLOT.lock, LOCK.main, LOCK.free);
    },
    stop() {
      pause();
      Reflect.deleteProperty(process, key);
      void worker.terminate();
    },
  };
}
