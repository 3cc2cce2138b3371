import { roughLength } from '../../base/json.js';
import { later } from '../../base/platform.js';
import type { Adapter, AdapterTools, Outcome } from '../../model/adapter.js';
import { type Report, isCrash } from '../../model/report.js';
import type { Prepared } from '../../model/sdk-first.js';
import type { Outbox } from '../outbox/outbox.js';
import { type Around, attempt } from './attempt.js';
import type { Journal } from './journal.js';
import { type PendingReport, isUntried } from './pending-report.js';
import { MAX_RETRY_AFTER_MS, backOff } from './retry.js';
import { MAX_REPORT_BYTES, fitReport } from './size.js';

/** Well within the buffers of Sentry's client and transports, which drop what does not fit. */
export const MAX_IN_FLIGHT = 16;

/** A healthy vendor answers sooner, so most handled reports never touch the disk. */
const STORE_AFTER_MS = 250;

// What one adapter's unsent reports may take of the app's memory.
const MAX_WAITING = 2000;
const MAX_WAITING_BYTES = 16 * 1024 * 1024;

/** What a queue needs from the delivery that owns it. */
export interface QueueTools {
  readonly around: Around;
  readonly warn: AdapterTools['warn'];
  readonly outbox: Outbox | undefined;
  readonly journal: Journal;
  /** Comes before each attempt. */
  readonly prepare: (entry: PendingReport, done: Prepared) => void;
  /** Called when an attempt has ended, or with the report that there was no room for. */
  readonly changed: (dropped?: PendingReport) => void;
}

/** One adapter's queue: it sends, retries and stores, and waits on no other adapter. */
export interface Queue {
  /** The reports that are not settled, oldest first. */
  readonly pending: ReadonlySet<PendingReport>;
  /** While this is set, the first attempt of a new report waits that long, or for a flush. */
  delayMs?: number | undefined;
  add(report: Report, context: unknown, serial: number): void;
  /** Ends every back-off and delay now, or those that pass the test. A vendor's `Retry-After` still holds. */
  retryNow(test?: (entry: PendingReport) => boolean): void;
  /** Leaves a report to the caller, and no longer waits for an attempt under way. The outbox keeps it. */
  take(entry: PendingReport): void;
  /** Writes the unsettled reports to the outbox, or only the one with this id. */
  store(id?: string): void;
  /** Drops from memory every stored report that is not in flight. The outbox still has them. */
  unloadStored(): void;
  isSending(): boolean;
  /** Whether the vendor has asked for a pause. */
  isPaused(): boolean;
  stop(): void;
}

export function createQueue(adapter: Adapter, tools: QueueTools): Queue {
  const { outbox, journal, warn, changed } = tools;
  const pending = new Set<PendingReport>();
  const preparing = new Set<PendingReport>();
  const ready = new Set<PendingReport>();
  let bytes = 0;
  const inFlight = new Set<PendingReport>();
  let cancelHold: (() => void) | undefined;
  let isPumping = false;
  let isStopped = false;

  function add(whole: Report, context: unknown, serial: number): void {
    const { delayMs } = queue;
    const report = fitReport(whole, Math.min(adapter.maxBytes ?? Infinity, MAX_REPORT_BYTES));
    const size = roughLength(report);
    const entry: PendingReport = {
      report,
      context,
      serial,
      bytes: size,
      failures: 0,
      stored: serial === 0,
    };
    pending.add(entry);
    bytes += size;
    // A count that was saved while it grew is brought up to date, and removed once it has arrived.
    if (outbox?.has(report)) store(entry);
    if (delayMs !== undefined) entry.cancelRetry = later(delayMs, () => enqueue(entry));
    prepare(entry);
    if (outbox && !entry.stored && pending.has(entry)) {
      entry.cancelStore = later(STORE_AFTER_MS, () => store(entry));
    }
    while (pending.size > MAX_WAITING || bytes > MAX_WAITING_BYTES) dropOldest();
  }

  function enqueue(entry: PendingReport): void {
    entry.cancelRetry?.();
    entry.cancelRetry = undefined;
    if (!preparing.has(entry)) prepare(entry);
  }

  function prepare(entry: PendingReport): void {
    let isAtOnce = true;
    preparing.add(entry);
    tools.prepare(entry, ({ count, dropped } = {}) => {
      if (!preparing.delete(entry)) return;
      if (dropped) {
        entry.problem = dropped;
        journal.attempted(entry, 'delivered');
        settle(entry);
        return changed();
      }
      if (count) entry.report = { ...entry.report, ...count };
      // The adapter now has more to save: the event that its SDK has built.
      if (entry.stored && !isAtOnce) outbox?.put(entry);
      if (entry.cancelRetry) return;
      if (isCrash(entry.report) && entry.serial > 0 && isUntried(entry) && !cancelHold)
        return send(entry);
      ready.add(entry);
      pump();
    });
    isAtOnce = false;
  }

  function pump(): void {
    // An adapter that answers at once comes back here, and the loop below is already running.
    if (isPumping) return;
    isPumping = true;
    for (const entry of ready) {
      if (inFlight.size >= MAX_IN_FLIGHT || cancelHold || isStopped) break;
      ready.delete(entry);
      send(entry);
    }
    isPumping = false;
  }

  function send(entry: PendingReport): void {
    inFlight.add(entry);
    const done = (outcome: Outcome): void => {
      inFlight.delete(entry);
      journal.attempted(entry, outcome);
      if (outcome === 'delivered' || outcome === 'refused') settle(entry);
      else if (pending.has(entry) && !isStopped) retry(entry, outcome);
      pump();
      changed();
    };
    attempt(adapter, entry, tools, done, () => {
      settle(entry);
      changed();
    });
  }

  function retry(entry: PendingReport, outcome: Exclude<Outcome, 'delivered' | 'refused'>): void {
    if (++entry.failures > 1) journal.unsent([entry]);
    // By now the adapter may have more to save, such as the event that it built.
    else if (entry.stored) outbox?.put(entry);
    else store(entry);
    entry.cancelRetry = later(backOff(entry.failures), () => enqueue(entry));
    if (outcome === 'retry') return;
    cancelHold?.();
    cancelHold = later(Math.min(outcome.retryAfterMs, MAX_RETRY_AFTER_MS), () => {
      cancelHold = undefined;
      pump();
    });
  }

  function store(entry: PendingReport): void {
    if (entry.stored || !outbox?.put(entry)) return;
    entry.stored = true;
    journal.stored(entry.report);
  }

  function settle(entry: PendingReport): void {
    remove(entry);
    if (entry.stored) outbox?.remove(entry.report);
  }

  function remove(entry: PendingReport): void {
    if (pending.delete(entry)) bytes -= entry.bytes;
    preparing.delete(entry);
    ready.delete(entry);
    entry.cancelRetry?.();
    entry.cancelStore?.();
  }

  function dropOldest(): void {
    let oldest: PendingReport | undefined;
    for (const entry of pending) {
      if (!oldest || entry.report.handled) oldest = entry;
      if (entry.report.handled) break;
    }
    if (!oldest) return;
    warn(
      `too many reports are waiting for the ${adapter.name} adapter, so the oldest handled ones are dropped`,
    );
    settle(oldest);
    changed(oldest);
  }

  const queue: Queue = {
    pending,
    add,
    retryNow: (test = () => true) =>
      [...pending].filter((entry) => entry.cancelRetry && test(entry)).forEach(enqueue),
    take(entry) {
      remove(entry);
      inFlight.delete(entry);
    },
    store(id) {
      for (const entry of pending) if (id === undefined || entry.report.id === id) store(entry);
    },
    unloadStored() {
      for (const entry of pending) {
        if (!entry.stored || !(entry.cancelRetry || ready.has(entry))) continue;
        remove(entry);
        outbox?.unload(entry.report);
      }
    },
    isSending: () => inFlight.size + preparing.size > 0,
    isPaused: () => cancelHold !== undefined,
    stop() {
      isStopped = true;
      cancelHold?.();
      pending.forEach(remove);
    },
  };
  return queue;
}
