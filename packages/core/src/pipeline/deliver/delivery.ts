import { MAX_TIMER_MS, later, platform } from '../../base/platform.js';
import type { Adapter, AdapterTools, Redactor } from '../../model/adapter.js';
import type { Report } from '../../model/report.js';
import { NO_ANSWER } from './journal.js';
import { type PendingReport, isUntried } from './pending-report.js';
import { type Route, type RouteTools, createRoute } from './route.js';

/** How often the outbox is searched for what other processes and tabs have left behind. */
const RECOVER_EVERY_MS = 30_000;

/** A report with what each adapter noted at the moment of its capture. */
export interface PreparedReport {
  readonly report: Report;
  readonly contexts: readonly unknown[];
  /** For each adapter, how many of the failures that it counts have been given a report of their own. */
  readonly apart: number[];
}

type Repeat = Parameters<NonNullable<Adapter['repeat']>>[0];

/** A failure that adds to a count. */
interface Counted {
  readonly by: PreparedReport;
  /** Builds its own report, for an adapter that asks for one. */
  readonly build: () => readonly [Report, Redactor];
}

/** Takes each report to every adapter, and knows when they have all arrived. */
export interface Delivery {
  readonly routes: readonly Route[];
  start(tools: Required<AdapterTools>): void;
  /** Lets each adapter note its context. `redactor` is the one that masked the report. */
  prepare(report: Report, thrown: unknown, redactor: Redactor): PreparedReport;
  /** Tells each adapter of a failure that gets no report of its own. */
  repeat(repeat: Repeat, counted?: Counted): void;
  send(prepared: PreparedReport, occurrences: number): void;
  /** Stores a report whose count is still growing. `send` replaces it, under the same id. */
  saveCount(prepared: PreparedReport, occurrences: number): void;
  /** Runs `work`. Each report that it sends waits as long as `delayFor` says, or for a flush. */
  readonly delaying: <T>(delayFor: (adapter: Adapter) => number | undefined, work: () => T) => T;
  /**
   * Resolves true once every report so far is settled, and false at the deadline. With
   * `unlessStored` it also gives up once nothing is in flight and the rest is safe in the outbox.
   */
  flush(timeoutMs: number, unlessStored?: boolean): Promise<boolean>;
  /** Whether a report is unsettled, or the outbox has yet to be searched. */
  isBusy(): boolean;
  /** How many reports have been sent on their way. */
  sentSoFar(): number;
  /** Writes the unsettled reports to the outbox, or only the one with this id. */
  store(id?: string): void;
  /** Drops a report from every queue and outbox. */
  readonly discard: (id: string) => void;
  /** Gives up the claim on what is stored, so that the next process may send it. */
  release(): void;
  /** Undoes `release`, for those stored reports that nobody else has claimed. */
  reclaim(): void;
  stop(): void;
}

export function createDelivery(adapters: readonly Adapter[], tools: RouteTools): Delivery {
  const watchers = new Set<(dropped?: PendingReport) => void>();
  const changed = (dropped?: PendingReport): void => watchers.forEach((watch) => watch(dropped));
  let preparing: { readonly thrown: unknown; readonly redactor: Redactor } | undefined;
  let delayFor: ((adapter: Adapter) => number | undefined) | undefined;
  let serial = 0;
  let searches = 0;
  let hasSearched = false;
  let isStopped = false;

  const routes = adapters.map((adapter, index) => createRoute(adapter, index, tools, changed));

  // An edge runtime has no outbox, and throws if a timer is set while a module loads.
  const hasOutbox = routes.some(({ outbox }) => outbox);
  let cancelRecover = hasOutbox ? later(0, recover) : undefined;
  function recover(): void {
    hasSearched = true;
    if (!cancelRecover) return;
    cancelRecover();
    cancelRecover = later(RECOVER_EVERY_MS, recover);
    for (const { adapter, outbox, queue, guarded } of routes) {
      const search = outbox?.recover(({ report, saved }) => {
        const context = saved === undefined ? saved : guarded(() => adapter.restore?.(saved));
        if (!isStopped) queue.add(report, context, 0);
      });
      if (!search) continue;
      searches++;
      void search.then(() => {
        searches--;
        changed();
      });
    }
  }

  function has(test: (entry: PendingReport) => boolean): boolean {
    return routes.some(({ queue }) => {
      for (const entry of queue.pending) if (test(entry)) return true;
      return false;
    });
  }

  function flush(timeoutMs: number, unlessStored = false): Promise<boolean> {
    if (!hasSearched && !isStopped) recover();
    for (const { adapter, queue, guarded } of routes) {
      queue.retryNow();
      guarded(() => adapter.hurry?.());
    }
    const last = serial;
    return new Promise((resolve) => {
      let isWhole = true;
      const finish = (isSettled: boolean): void => {
        platform.clearTimeout(deadline);
        watchers.delete(watch);
        if (!isSettled) warnOfUnsent(last);
        resolve(isSettled);
      };
      const watch = (dropped?: PendingReport): void => {
        if (dropped && dropped.serial <= last) isWhole = false;
        if (searches > 0) return;
        if (!has((entry) => entry.serial <= last)) finish(isWhole);
        else if (unlessStored && isStalled()) finish(false);
      };
      // Unlike every other timer here, this one keeps a process alive: someone is waiting.
      const deadline = platform.setTimeout(() => finish(false), Math.min(timeoutMs, MAX_TIMER_MS));
      watchers.add(watch);
      watch();
    });
  }

  function warnOfUnsent(last: number): void {
    for (const { queue, journal } of routes) {
      queue.store();
      journal.unsent(
        [...queue.pending].filter((entry) => entry.serial <= last),
        NO_ANSWER,
      );
    }
  }

  function contextFor(route: Route, report: Report, thrown: unknown, redactor: Redactor): unknown {
    preparing = { thrown, redactor };
    const context = route.guarded(() => route.adapter.context?.(report, thrown));
    preparing = undefined;
    return context;
  }

  function isStalled(): boolean {
    return !routes.some(({ queue }) => queue.isSending()) && !has(({ stored }) => !stored);
  }

  return {
    routes,
    start(given) {
      // The report's own redactor saves a second walk of the chain.
      const redactorFor = (thrown: unknown): Redactor =>
        preparing && Object.is(preparing.thrown, thrown)
          ? preparing.redactor
          : given.redactorFor(thrown);
      for (const { adapter, journal, queue, guarded } of routes) {
        const print = (report: Report): void => (journal.printed(report), given.print(report));
        const sendHeld = (isLast = false): void => {
          given.sendHeld(isLast);
          queue.retryNow(isLast ? undefined : isUntried);
        };
        guarded(() => adapter.start?.({ ...given, redactorFor, print, sendHeld }));
      }
    },
    prepare(report, thrown, redactor) {
      const contexts = routes.map((route) => contextFor(route, report, thrown, redactor));
      return { report, contexts, apart: routes.map(() => 0) };
    },
    repeat(repeat, counted) {
      routes.forEach((route, index) => {
        const { adapter, queue, guarded } = route;
        const answer = guarded(() => adapter.repeat?.(repeat, counted?.by.contexts[index]));
        if (!counted || (answer !== 'report' && answer !== 'context')) return;
        const [report, redactor] = counted.build();
        const context = contextFor(route, report, repeat.thrown, redactor);
        if (answer === 'context') return;
        const { apart } = counted.by;
        apart[index] = (apart[index] ?? 0) + 1;
        queue.add(report, context, ++serial, delayFor?.(adapter));
      });
    },
    send(prepared, occurrences) {
      serial++;
      routes.forEach(({ adapter, queue }, index) => {
        const { report, context } = shareOf(prepared, index, occurrences);
        queue.add(report, context, serial, delayFor?.(adapter));
      });
    },
    saveCount(prepared, occurrences) {
      routes.forEach(({ outbox }, index) => outbox?.put(shareOf(prepared, index, occurrences)));
    },
    delaying(given, work) {
      const outer = delayFor;
      delayFor = given;
      try {
        return work();
      } finally {
        delayFor = outer;
      }
    },
    flush,
    isBusy() {
      if (!hasSearched) recover();
      return searches > 0 || has(() => true);
    },
    sentSoFar: () => serial,
    store: (id) => routes.forEach(({ queue }) => queue.store(id)),
    discard: (id) => routes.forEach(({ queue }) => queue.discard(id)),
    release: () => routes.forEach(({ outbox }) => outbox?.release()),
    reclaim() {
      for (const { queue } of routes) queue.unloadStored();
      recover();
      changed();
    },
    stop() {
      isStopped = true;
      cancelRecover?.();
      // Whoever is still waiting must not take an emptied queue for success.
      for (const { queue } of routes) queue.pending.forEach(changed);
      for (const { adapter, queue, guarded } of routes) {
        queue.stop();
        guarded(() => adapter.stop?.());
      }
      changed();
    },
  };
}

/** What one adapter gets of a report that stands for `total` failures. */
function shareOf(
  { report, contexts, apart }: PreparedReport,
  index: number,
  total: number,
): Pick<PendingReport, 'report' | 'context'> {
  const occurrences = total - (apart[index] ?? 0);
  return {
    report: occurrences === 1 ? report : { ...report, occurrences },
    context: contexts[index],
  };
}
