import { standIn } from '../chain/stand-in.js';
import type { AdapterTools } from '../deliver/adapter.js';
import { consoleAdapter, createPrinter } from '../deliver/console.js';
import { createDelivery } from '../deliver/delivery.js';
import { get, isObject } from '../inspect.js';
import { compact } from '../json.js';
import type { OutboxCaps } from '../outbox/caps.js';
import { createOutbox } from '../outbox/outbox.js';
import { randomId } from '../platform.js';
import { type Redactor, createRedactor } from '../redact/redactor.js';
import type { Host } from './host.js';
import { createIntake } from './intake.js';
import { createLedger } from './ledger.js';
import type { CoreOptions } from './options.js';
import type { CaptureOptions } from './report.js';
import type { Origin } from './sight.js';
import { createWarn } from './warnings.js';
import { tellWatchers } from './watch.js';

/** The running reporter, as hosts, hooks and other copies of Causeline see it. No method throws. */
export interface Reporter {
  readonly flushTimeout: number;
  readonly maxLinks: number | undefined;
  readonly watchesWindow: Host['watchesWindow'];
  readonly redactor: Redactor;
  readonly warn: AdapterTools['warn'];
  /** Starts the adapters. */
  start(): void;
  /** Reports a value, and returns the id of the report that stands for it. */
  report(value: unknown, options?: CaptureOptions, origin?: Origin): string;
  /** Counts known noise instead of reporting it. The count goes out on the next report. */
  dropNoise(kind: string): void;
  /**
   * Whether a report has been made of this value, or the app's `ignore` or `beforeReport` has ruled
   * one out. For a primitive: whether that was so of the last one, around `seenAt` or since.
   */
  hasReported(value: unknown, seenAt?: number): boolean;
  /** Notes that another thread has reported this error as its crash. */
  noteCrash(value: object, id: string): void;
  hasPrinted(id: string): boolean;
  /** Sends the counts that are held back, and says whether anything is then unsettled. */
  isBusy(): boolean;
  /** How many reports have been sent on their way. */
  sentSoFar(): number;
  /** With `unlessStored`, it does not wait out a back-off for reports that are safe in the outbox. */
  flush(timeoutMs?: number, unlessStored?: boolean): Promise<boolean>;
  /** Sends the counts that are held back and stores all that is unsettled, before it returns. */
  store(): void;
  /** Does what `store` does, and leaves what is stored to the next process. */
  handOver(): void;
  /** Goes on after `handOver`, with only those stored reports that nobody else has taken. */
  resume(): void;
  /** Takes out the handlers at once, then flushes and stops. */
  close(): Promise<boolean>;
}

/** Gives the way of an error its life cycle. `predecessor` is the reporter that it replaces, and `detach` undoes the installation. */
export function createReporter(
  options: CoreOptions,
  host: Host,
  predecessor: Reporter | undefined,
  detach: () => void,
): Reporter {
  const { adapters = [consoleAdapter()], flushTimeout = 2000, outbox, maxLinks } = options;
  const { openStore, around = (send) => send(), catchUp, watchesWindow } = host;
  const redactor = createRedactor(options.redact);
  const warn = createWarn(options.onInternalError, redactor);
  const printer = createPrinter();
  const caps = { ...host.caps, ...compact<OutboxCaps>(isObject(outbox) ? outbox : {}) };
  const delivery = createDelivery(
    adapters,
    { warn, print: printer.print },
    (send) => exclusively(() => around(send)),
    (adapter) =>
      outbox !== false && openStore ? createOutbox(adapter, openStore, caps, warn) : undefined,
  );
  const ledger = createLedger();
  const intake = createIntake(options, { redactor, delivery, printer, ledger, warn });
  let closing: Promise<boolean> | undefined;
  let isReporting = false;
  void predecessor?.close().then(() => (predecessor = undefined));

  /** An error that is captured from inside the way of another could go round for ever. */
  function exclusively<T>(work: () => T): T {
    const was = isReporting;
    isReporting = true;
    try {
      return work();
    } finally {
      isReporting = was;
    }
  }

  function report(value: unknown, given?: CaptureOptions, origin: Origin = {}): string {
    if (isReporting) {
      warn(
        'an error captured from inside a hook or an adapter is not reported, as that could loop',
        value,
      );
      return randomId();
    }
    try {
      catchUp?.();
      const { id, isQuiet } = exclusively(() => intake.take(value, given, origin));
      if (host.endsWithoutNotice?.()) delivery.store(id);
      // Only now, so that what a watcher captures is reported like anything else.
      if (!isQuiet) tellWatchers({ value, id, handled: get(given, 'handled') !== false });
      return id;
    } catch (error) {
      warn('an error could not be reported', error);
      return randomId();
    }
  }

  /** Before anything waits or stores, whatever was put off or held back must be on its way. */
  function release(): void {
    catchUp?.();
    intake.release();
  }

  function store(): void {
    release();
    delivery.store();
  }

  function flush(timeoutMs?: number, unlessStored?: boolean): Promise<boolean> {
    release();
    const isGiven = typeof timeoutMs === 'number' && timeoutMs >= 0;
    const ms = isGiven ? timeoutMs : flushTimeout;
    const own = delivery.flush(ms, unlessStored);
    return predecessor
      ? Promise.all([own, predecessor.flush(ms, unlessStored)]).then((all) => all.every(Boolean))
      : own;
  }

  async function close(): Promise<boolean> {
    // With the handlers gone, nothing would store these if the process ended during the flush.
    store();
    detach();
    const isSettled = await flush();
    delivery.handOver();
    delivery.stop();
    return isSettled;
  }

  return {
    flushTimeout,
    maxLinks,
    watchesWindow,
    redactor,
    warn,
    start: delivery.start,
    report,
    dropNoise: intake.dropNoise,
    hasReported(value, seenAt = Date.now()) {
      if (!isReporting) catchUp?.();
      return ledger.has(standIn(value), seenAt);
    },
    noteCrash: (value, id) => ledger.note(value, { id, isCrash: true }),
    hasPrinted: printer.hasPrinted,
    isBusy() {
      release();
      return delivery.isBusy();
    },
    sentSoFar: delivery.sentSoFar,
    flush,
    store,
    handOver() {
      store();
      delivery.handOver();
    },
    resume: delivery.resume,
    close: () => (closing ??= close()),
  };
}
