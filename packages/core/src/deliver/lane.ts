import { jsonBytes } from '../json.js';
import { MAX_REPORT_BYTES, fitReport } from '../limit/size.js';
import type { Outbox } from '../outbox/outbox.js';
import { later } from '../platform.js';
import { type Report, isCrash } from '../reporter/report.js';
import type { Adapter, AdapterTools, Outcome } from './adapter.js';
import { MAX_RETRY_AFTER_MS, backOff } from './answers.js';
import { type Around, attempt } from './attempt.js';
import type { Parcel } from './parcel.js';

/** Well within the buffers of Sentry's client and transports, which drop what does not fit. */
const MAX_IN_FLIGHT = 16;

/** A healthy vendor answers sooner, so most handled reports never touch the disk. */
const STORE_AFTER_MS = 250;

// What one adapter's unsent reports may take of the app's memory.
const MAX_WAITING = 2000;
const MAX_WAITING_BYTES = 16 * 1024 * 1024;

/** What a lane needs from the delivery that owns it. */
export interface LaneTools {
  readonly around: Around;
  readonly warn: AdapterTools['warn'];
  readonly outbox: Outbox | undefined;
  /** Called when an attempt has ended, or with the parcel that there was no room for. */
  readonly changed: (dropped?: Parcel) => void;
}

/** One adapter's queue: it sends, retries and stores, and waits on no other adapter. */
export interface Lane {
  /** The reports that are not settled, oldest first. */
  readonly parcels: ReadonlySet<Parcel>;
  add(report: Report, context: unknown, serial: number): void;
  /** Ends every back-off now. A vendor's `Retry-After` still holds. */
  hurry(): void;
  /** Writes the unsettled reports to the outbox, or only the one with this id. */
  store(id?: string): void;
  /** Leaves to the outbox every stored report that is not in flight. */
  letGo(): void;
  isSending(): boolean;
  stop(): void;
}

export function createLane(adapter: Adapter, tools: LaneTools): Lane {
  const { outbox, warn, changed } = tools;
  const parcels = new Set<Parcel>();
  const ready = new Set<Parcel>();
  let bytes = 0;
  let inFlight = 0;
  let cancelHold: (() => void) | undefined;
  let isPumping = false;
  let isStopped = false;

  function add(whole: Report, context: unknown, serial: number): void {
    let report = whole;
    let size = jsonBytes(report);
    const maxBytes = Math.min(adapter.maxBytes ?? Infinity, MAX_REPORT_BYTES);
    if (size > maxBytes) [report, size] = [fitReport(whole, maxBytes), maxBytes];

    const parcel: Parcel = {
      report,
      context,
      serial,
      bytes: size,
      failures: 0,
      stored: serial === 0,
    };
    parcels.add(parcel);
    bytes += size;
    if (isCrash(report) && serial > 0 && !cancelHold) send(parcel);
    else enqueue(parcel);
    if (outbox && !parcel.stored && parcels.has(parcel)) {
      parcel.cancelStore = later(STORE_AFTER_MS, () => store(parcel));
    }
    while (parcels.size > MAX_WAITING || bytes > MAX_WAITING_BYTES) dropOldest();
  }

  function enqueue(parcel: Parcel): void {
    parcel.cancelRetry?.();
    parcel.cancelRetry = undefined;
    ready.add(parcel);
    pump();
  }

  function pump(): void {
    // An adapter that answers at once comes back here, and the loop below is already running.
    if (isPumping) return;
    isPumping = true;
    for (const parcel of ready) {
      if (inFlight >= MAX_IN_FLIGHT || cancelHold || isStopped) break;
      ready.delete(parcel);
      send(parcel);
    }
    isPumping = false;
  }

  function send(parcel: Parcel): void {
    inFlight++;
    const done = (outcome: Outcome): void => {
      inFlight--;
      if (outcome === 'refused')
        warn(`the ${adapter.name} adapter's vendor refused a report for good`);
      if (outcome === 'delivered' || outcome === 'refused') settle(parcel);
      else if (parcels.has(parcel) && !isStopped) retry(parcel, outcome);
      pump();
      changed();
    };
    attempt(adapter, parcel, tools, done, () => {
      settle(parcel);
      changed();
    });
  }

  function retry(parcel: Parcel, outcome: Exclude<Outcome, 'delivered' | 'refused'>): void {
    // By now the adapter may have more to save, such as the event that it built.
    if (++parcel.failures === 1) parcel.stored = outbox?.put(parcel) === true || parcel.stored;
    parcel.cancelRetry = later(backOff(parcel.failures), () => enqueue(parcel));
    if (outcome === 'retry') return;
    cancelHold?.();
    cancelHold = later(Math.min(outcome.retryAfterMs, MAX_RETRY_AFTER_MS), () => {
      cancelHold = undefined;
      pump();
    });
  }

  function store(parcel: Parcel): void {
    parcel.stored ||= outbox?.put(parcel) === true;
  }

  function settle(parcel: Parcel): void {
    forget(parcel);
    if (parcel.stored) outbox?.remove(parcel.report);
  }

  function forget(parcel: Parcel): void {
    if (parcels.delete(parcel)) bytes -= parcel.bytes;
    ready.delete(parcel);
    parcel.cancelRetry?.();
    parcel.cancelStore?.();
  }

  function dropOldest(): void {
    let oldest: Parcel | undefined;
    for (const parcel of parcels) {
      if (!oldest || parcel.report.handled) oldest = parcel;
      if (parcel.report.handled) break;
    }
    if (!oldest) return;
    warn(
      `too many reports are waiting for the ${adapter.name} adapter, so the oldest handled ones are dropped`,
    );
    settle(oldest);
    changed(oldest);
  }

  return {
    parcels,
    add,
    hurry: () => [...parcels].filter(({ cancelRetry }) => cancelRetry).forEach(enqueue),
    store(id) {
      for (const parcel of parcels) if (id === undefined || parcel.report.id === id) store(parcel);
    },
    letGo() {
      for (const parcel of parcels) {
        if (!parcel.stored || !(parcel.cancelRetry || ready.has(parcel))) continue;
        forget(parcel);
        outbox?.forget(parcel.report);
      }
    },
    isSending: () => inFlight > 0,
    stop() {
      isStopped = true;
      cancelHold?.();
      parcels.forEach(forget);
    },
  };
}
