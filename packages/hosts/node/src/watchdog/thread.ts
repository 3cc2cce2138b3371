import { threads } from '../builtins.js';
import { BEAT_MS, INTERRUPT, LOCK, SLOT, THREAD_SOURCE } from './thread-source.js';

/** The thread holds the lock for microseconds, unless it has died with it. */
const MAX_LOCK_WAIT_MS = 1000;

/** The watchdog's thread, as the main one sees it. It starts paused. */
export interface Thread {
  /** How long the event loop has not turned. */
  stalledMs(): number;
  /** Says that it has turned. */
  beat(): void;
  /** Once this returns, the thread neither counts, writes nor calls. */
  pause(): void;
  resume(descriptor: number | undefined): void;
  stop(): void;
}

interface Parts {
  /** The stall from which the thread stores its count and calls. */
  readonly callFromMs: number;
  /** Runs on top of the main thread's stack. It is late if that thread was in native code. Undefined without the inspector. */
  readonly interrupt: ((isLate: boolean) => void) | undefined;
  readonly onError: (error: unknown) => void;
}

export function startThread({ callFromMs, interrupt, onError }: Parts): Thread {
  const shared = new Int32Array(new SharedArrayBuffer(4 * Object.keys(SLOT).length));
  shared[SLOT.lock] = LOCK.main;
  const worker = new (threads().Worker)(THREAD_SOURCE, {
    eval: true,
    // The app's preloads and flags must not run in it.
    execArgv: [],
    env: {},
    resourceLimits: { codeRangeSizeMb: 16, maxYoungGenerationSizeMb: 1 },
    workerData: { shared, mayCall: !!interrupt, callFromMs },
  });
  worker.on('error', onError).unref();

  const key = Symbol.for(INTERRUPT);
  Object.defineProperty(process, key, {
    configurable: true,
    value(calledAt: number): void {
      try {
        interrupt?.(now() - calledAt > BEAT_MS);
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
    stalledMs: () => Math.max(Atomics.load(shared, SLOT.stalledMs) - BEAT_MS, 0),
    beat: () => void Atomics.store(shared, SLOT.stalledMs, 0),
    pause,
    resume(descriptor = -1) {
      Atomics.store(shared, SLOT.descriptor, descriptor);
      Atomics.compareExchange(shared, SLOT.lock, LOCK.main, LOCK.free);
    },
    stop() {
      pause();
      Reflect.deleteProperty(process, key);
      void worker.terminate();
    },
  };
}

/** The same in both threads, and fake timers leave it alone. */
export function now(): number {
  return process.uptime() * 1000;
}
