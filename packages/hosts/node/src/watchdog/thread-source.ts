import { HEAD } from './run.js';

/** How often the main thread shows that its loop turns, and the longest between two looks of the thread. */
export const BEAT_MS = 100;

/** The key on `process` of the function that the thread calls. */
export const INTERRUPT = 'causeline.watchdog';

/** The places in the array that the two threads share. */
export const SLOT = {
  /** The thread adds to it, and each beat sets it to 0. */
  sinceBeatMs: 0,
  /** One of `LOCK`. The thread acts only while it holds this. */
  lock: 1,
  /** 1 from a call until the main thread has taken it. */
  isCalling: 2,
  /** That of the run's file, or -1. */
  descriptor: 3,
  heapLimitMb: 4,
} as const;

export const LOCK = { free: 0, thread: 1, main: 2 } as const;

/**
 * The thread that watches the main one. It is text for the same reason as the one that posts, and does
 * only what a blocked thread cannot: it counts, stores the count, and makes that thread look at itself.
 */
export const THREAD_SOURCE = `
const { shared, mayCall, callFromMs } = process.getBuiltinModule('node:worker_threads').workerData;
const { writeSync } = process.getBuiltinModule('node:fs');
const now = () => process.uptime() * 1000;
const heapLimitMb = () => Atomics.load(shared, ${SLOT.heapLimitMb});
const residentMb = () => Math.round(process.memoryUsage.rss() / 2 ** 20);

// A loop can fill a small heap between two ticks, so they come faster while memory grows.
// A process that is smaller than a quarter of its heap's limit is still far from that.
const GROWTH_MB = 2;
const FAST_TICK_MS = 10;

// The fastest loops take about a megabyte a millisecond, so a small heap gets ten looks in that time.
const tickMs = () => Math.min(Math.max(heapLimitMb() / 10, 2 * FAST_TICK_MS), ${BEAT_MS});

// The process can stay the same size while its heap fills, as the young generation is promoted.
// So a loop that does not turn is watched as closely for this long after the last growth.
const CLOSE_WATCH_MS = 1000;

let tickedAt = now();
let calledAt = 0;
let grownAt = now();
let fastUntil = now() + ${BEAT_MS};
let stored = '';
let lowestMb = residentMb();

// The call runs on top of whatever is running. Node waits at exit for a session that is open, so none stays.
function call() {
  if (!mayCall || Atomics.exchange(shared, ${SLOT.isCalling}, 1) === 1) return;
  calledAt = now();
  const session = new (process.getBuiltinModule('node:inspector').Session)();
  session.connectToMainThread();
  session.post('Runtime.evaluate', { expression: 'process[Symbol.for("${INTERRUPT}")]?.()' });
  session.disconnect();
}

function store(stalledMs, rssMb) {
  const descriptor = Atomics.load(shared, ${SLOT.descriptor});
  const figure = (value) => String(value).padStart(${HEAD.width});
  const head = '${HEAD.stall}' + figure(stalledMs) + '${HEAD.rss}' + figure(rssMb);
  if (head !== stored && descriptor >= 0) writeSync(descriptor, head, 0);
  stored = head;
}

function look(elapsed) {
  const stalledMs = Atomics.add(shared, ${SLOT.sinceBeatMs}, elapsed) + elapsed - ${BEAT_MS};
  const isOverdue = stalledMs > FAST_TICK_MS;
  const isStalled = stalledMs >= callFromMs;
  const mb = residentMb();
  const hasGrown = mb > lowestMb + GROWTH_MB;
  const isLarge = mb > heapLimitMb() / 4;
  if (hasGrown || mb < lowestMb) lowestMb = mb;
  if (hasGrown && isLarge) grownAt = now();
  fastUntil = grownAt + (isOverdue ? CLOSE_WATCH_MS : ${2 * BEAT_MS});
  const isFilling = isLarge && (hasGrown || (isOverdue && now() < fastUntil));
  if (isFilling || (isStalled && now() - calledAt >= ${BEAT_MS})) call();
  store(isStalled ? stalledMs : 0, lowestMb);
}

(function tick() {
  // A gap between ticks is SIGSTOP or sleep, which has stopped both threads.
  const elapsed = Math.round(Math.min(now() - tickedAt, ${2 * BEAT_MS}));
  tickedAt = now();
  if (Atomics.compareExchange(shared, ${SLOT.lock}, ${LOCK.free}, ${LOCK.thread}) === ${LOCK.free}) {
    // A full disk or a lack of descriptors may pass.
    try { look(elapsed); } catch {}
    Atomics.compareExchange(shared, ${SLOT.lock}, ${LOCK.thread}, ${LOCK.free});
  }
  setTimeout(tick, now() < fastUntil ? FAST_TICK_MS : tickMs());
})();
`;
