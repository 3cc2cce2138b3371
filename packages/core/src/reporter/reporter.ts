import { standIn } from '../chain/stand-in.js';
import { walk } from '../chain/walk.js';
import type { AdapterTools } from '../deliver/adapter.js';
import type { Around } from '../deliver/attempt.js';
import { consoleAdapter, printReport } from '../deliver/console.js';
import { type Dispatch, createDelivery } from '../deliver/delivery.js';
import { get, isObject, keysOf } from '../inspect.js';
import { compact } from '../json.js';
import { createLimiter } from '../limit/limiter.js';
import type { OutboxCaps } from '../outbox/caps.js';
import { createOutbox } from '../outbox/outbox.js';
import { randomId } from '../platform.js';
import { type Redactor, createRedactor } from '../redact/redactor.js';
import { buildReport } from './build.js';
import { createHooks } from './hooks.js';
import type { Host } from './host.js';
import type { CoreOptions } from './options.js';
import { type CaptureOptions, LEVELS, type Level, type Report, isCrash } from './report.js';
import { type Reported, shared } from './shared.js';
import { type Origin, sight } from './sight.js';
import { createWarn } from './warnings.js';
import { tellWatchers } from './watch.js';

/** How many ids of printed reports are remembered. */
const MAX_PRINTED = 1000;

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

/** The id that stands for a value. `isQuiet` marks one that is ignored, or the echo of a hook's report. */
interface Verdict {
  readonly id: string;
  readonly isQuiet?: boolean;
}

/** Joins the stages: read the chain, redact, limit, deliver. `detach` undoes the installation. */
export function createReporter(options: CoreOptions, host: Host, detach: () => void): Reporter {
  const {
    adapters = [consoleAdapter()],
    flushTimeout = 2000,
    rateLimit,
    outbox,
    maxLinks,
  } = options;
  const redactor = createRedactor(options.redact);
  const warn = createWarn(options.onInternalError, redactor);
  const hooks = createHooks(options, redactor, warn);
  const printed = new Set<string>();
  const ruledOut = new WeakSet<object>();
  let dropped: Record<string, number> = {};
  let lastPrimitive: { readonly value: unknown; readonly at: number } | undefined;
  /** Only this tells a primitive that a hook has passed on from a second failure. */
  let rethrown: (Reported & { readonly value: unknown }) | undefined;
  let closing: Promise<boolean> | undefined;
  let isReporting = false;

  function markPrinted(id: string): void {
    printed.add(id);
    if (printed.size > MAX_PRINTED) printed.delete(printed.values().next().value as string);
  }

  function print(report: Report): void {
    if (!printed.has(report.id)) printReport(report);
    markPrinted(report.id);
  }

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

  const { openStore } = host;
  const around: Around = (send) => exclusively(() => (host.around ? host.around(send) : send()));
  const caps = { ...host.caps, ...compact<OutboxCaps>(isObject(outbox) ? outbox : {}) };
  const delivery = createDelivery(adapters, { warn, print }, around, (adapter) =>
    outbox !== false && openStore ? createOutbox(adapter, openStore, caps, warn) : undefined,
  );
  const limiter = createLimiter<Dispatch>(isObject(rateLimit) ? rateLimit : {}, delivery.send);

  function pass(value: unknown, given: CaptureOptions | undefined, origin: Origin): Verdict {
    const visits = walk(value);
    const thrown = visits[0].value;
    const sighting = sight(visits, given, origin, options.tags);
    const isEcho = origin.uncaught && rethrown?.value === thrown;
    const earlier = isEcho && rethrown ? rethrown : shared().reported.get(thrown as object);
    const isQuiet = earlier === rethrown;
    rethrown = undefined;
    if (earlier && (earlier.isCrash || !isCrash(sighting))) return { id: earlier.id, isQuiet };
    if (!isObject(thrown)) lastPrimitive = { value: thrown, at: sighting.timestamp };
    const ruleOut = (): string => {
      if (isObject(thrown)) ruledOut.add(thrown);
      return sighting.id;
    };
    if (hooks.isIgnored(thrown)) return { id: ruleOut(), isQuiet: true };
    if (!LEVELS.includes((get(given, 'level') ?? 'error') as Level)) {
      warn(`"level" was taken as error. It must be one of: ${LEVELS.join(', ')}`);
    }

    const build = (): Report => buildReport(sighting, redactor, maxLinks);
    const reviewed = hooks.review?.(build());
    if (hooks.review && !reviewed) return { id: ruleOut() };

    const prepare = (): Dispatch => {
      const report = reviewed ?? build();
      const noise = keysOf(dropped).length > 0 ? { dropped } : undefined;
      if (noise) dropped = {};
      if (origin.printed) markPrinted(report.id);
      return delivery.prepare(noise ? { ...report, ...noise } : report, thrown);
    };
    const { group, level, handled } = reviewed ?? sighting;
    let id = sighting.id;
    if (rateLimit === false || isCrash(sighting)) delivery.send(prepare(), 1);
    else id = limiter.offer(`${group} ${level} ${handled}`, prepare).report.id;

    if (isObject(thrown)) shared().reported.set(thrown, { id, isCrash: isCrash(sighting) });
    else if (origin.rethrown) rethrown = { value: thrown, id, isCrash: false };
    if (origin.uncaught && id === sighting.id) delivery.store(id);
    return { id };
  }

  /** Before anything waits or stores, whatever was put off or held back must be on its way. */
  function release(): void {
    host.catchUp?.();
    limiter.release();
  }

  function store(): void {
    release();
    delivery.store();
  }

  function flush(timeoutMs?: number, unlessStored?: boolean): Promise<boolean> {
    release();
    return delivery.flush(
      typeof timeoutMs === 'number' && timeoutMs >= 0 ? timeoutMs : flushTimeout,
      unlessStored,
    );
  }

  return {
    flushTimeout,
    maxLinks,
    watchesWindow: host.watchesWindow,
    redactor,
    warn,
    start: delivery.start,
    report(value, given, origin = {}) {
      if (isReporting) {
        warn(
          'an error captured from inside a hook or an adapter is not reported, as that could loop',
          value,
        );
        return randomId();
      }
      host.catchUp?.();
      let verdict: Verdict;
      try {
        verdict = exclusively(() => pass(value, given, origin));
      } catch (error) {
        warn('an error could not be reported', error);
        return randomId();
      }
      const { id, isQuiet } = verdict;
      // Only now, so that what a watcher captures is reported like anything else.
      if (!isQuiet) tellWatchers({ value, id, handled: get(given, 'handled') !== false });
      return id;
    },
    dropNoise(kind) {
      dropped[kind] = (dropped[kind] ?? 0) + 1;
    },
    hasReported(value, seenAt = Date.now()) {
      if (!isReporting) host.catchUp?.();
      const thrown = standIn(value);
      if (isObject(thrown)) return shared().reported.has(thrown) || ruledOut.has(thrown);
      return (
        lastPrimitive !== undefined &&
        lastPrimitive.value === thrown &&
        seenAt - lastPrimitive.at < 100
      );
    },
    hasPrinted: (id) => printed.has(id),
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
    close() {
      if (closing) return closing;
      // With the handlers gone, nothing would store these if the process ended during the flush.
      store();
      detach();
      return (closing = flush().then((isSettled) => {
        delivery.handOver();
        delivery.stop();
        return isSettled;
      }));
    },
  };
}
