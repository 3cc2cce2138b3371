import { roughLength } from '../../base/json.js';
import { later } from '../../base/platform.js';
import type { Adapter, AdapterTools, Outcome } from '../../model/adapter.js';
import { type Report, isCrash } from '../../model/report.js';
import type { Prepared } from '../../model/sdk-first.js';
import type { Outbox } from '../outbox/outbox.js';
import { type Around, attempt } from './attempt.js';
import type { BackOff } from './back-off.js';
import type { Diagnostics } from './diagnostics.js';
import { type PendingReport, isNew, isUntried } from './pending-report.js';
import { delayAfter } from './retry.js';
import { MAX_REPORT_BYTES, fitReport } from './size.js';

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
  readonly diagnostics: Diagnostics;
  readonly backOff: BackOff;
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
  /** Ends each report's own wait, or that of those which pass the test, and sends what the back-off allows. */
  retryNow(test?: (entry: PendingReport) => boolean): void;
  /** Sends what the back-off allows. */
  readonly pump: () => void;
  /** Gives up the attempts that are in flight. */
  giveUp(): void;
  /** Leaves a report to the caller, and no longer waits for an attempt under way. The outbox keeps it. */
  take(entry: PendingReport): void;
  /** Writes the unsettled reports to the outbox, or only the one with this id. */
  store(id?: string): void;
  /** Drops from memory every stored report that is not in flight. The outbox still has them. */
  unloadStored(): void;
  isSending(): boolean;
  stop(): void;
}

export function createQueue(adapter: Adapter, tools: QueueTools): Queue {
  const { outbox, diagnostics, backOff, warn, changed } = tools;
  const pending = new Set<PendingReport>();
  const preparing = new Set<PendingReport>();
  const ready = new Set<PendingReport>();
  let bytes = 0;
  /** Each report in flight, with the function that gives up its attempt. */
  const inFlight = new Map<PendingReport, (() => void) | undefined>();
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
    if (pending.size === 0) backOff.resume();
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
        diagnostics.attempted(entry, 'delivered');
        settle(entry);
        return changed();
      }
      if (count) entry.report = { ...entry.report, ...count };
      // The adapter now has more to save: the event that its SDK has built.
      if (entry.stored && !isAtOnce) outbox?.put(entry);
      if (entry.cancelRetry) return;
      if (isNew(entry) && goesAtOnce(entry)) return send(entry);
      ready.add(entry);
      pump();
    });
    isAtOnce = false;
  }

  function goesAtOnce({ report }: PendingReport): boolean {
    if (isCrash(report)) return !backOff.isPaused();
    return backOff.isOn() && backOff.admitsNew() && inFlight.size === 0;
  }

  function pump(): void {
    // A synchronous `send` calls `pump` again while the loop below is running.
    if (isPumping) return;
    isPumping = true;
    while (ready.size > 0 && inFlight.size < backOff.maxInFlight() && !isStopped) send(next());
    isPumping = false;
  }

  /** The oldest ready report. In a back-off, the least failed, as a report may be at fault. */
  function next(): PendingReport {
    let best: PendingReport | undefined;
    for (const entry of pending) {
      if (ready.has(entry) && entry.failures < (best?.failures ?? Infinity)) best = entry;
      if (best && (!backOff.isOn() || isUntried(best))) break;
    }
    return best as PendingReport;
  }

  function send(entry: PendingReport): void {
    const isProbe = backOff.isOn() && backOff.maxInFlight() > 0;
    const tellBackOff = backOff.begin(isNew(entry));
    let isOver = false;
    const done = (outcome: Outcome, isSilent?: boolean): void => {
      isOver = true;
      inFlight.delete(entry);
      diagnostics.attempted(entry, outcome);
      if (outcome === 'delivered' || outcome === 'refused') settle(entry);
      else if (pending.has(entry) && !isStopped) retry(entry, isProbe);
      if (!isStopped) tellBackOff(outcome, isSilent);
      pump();
      changed();
    };
    ready.delete(entry);
    inFlight.set(entry, undefined);
    const giveUp = attempt(adapter, entry, tools, done, () => {
      settle(entry);
      if (!isStopped) tellBackOff('delivered');
      changed();
    });
    if (!isOver) inFlight.set(entry, giveUp);
  }

  function retry(entry: PendingReport, wasProbe: boolean): void {
    // By now the adapter may have more to save, such as the event that it built.
    if (entry.failures++ === 0 && entry.stored) outbox?.put(entry);
    store(entry);
    if (wasProbe) diagnostics.unsent([entry]);
    // Each report has its own delay, or a bad one would be retried after every other's success.
    entry.cancelRetry = later(wasProbe ? 0 : delayAfter(entry.failures), () => enqueue(entry));
  }

  function store(entry: PendingReport): void {
    if (entry.stored || !outbox?.put(entry)) return;
    entry.stored = true;
    diagnostics.stored(entry.report);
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
    retryNow(test = () => true) {
      [...pending].filter((entry) => entry.cancelRetry && test(entry)).forEach(enqueue);
      pump();
    },
    pump,
    giveUp: () => [...inFlight.values()].forEach((giveUp) => giveUp?.()),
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
    stop() {
      isStopped = true;
      pending.forEach(remove);
      queue.giveUp();
      backOff.stop();
    },
  };
  return queue;
}
