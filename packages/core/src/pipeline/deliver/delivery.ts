import { MAX_TIMER_MS, later, platform } from '../../base/platform.js';
import { IS_PAGE } from '../../base/target.js';
import type { Adapter, Redactor } from '../../model/adapter.js';
import { offerRepeat } from '../../model/deprecated.js';
import type { Count } from '../../model/report.js';
import { GO_FIRST, type MayGoFirst, type Reading, type SdkTools } from '../../model/sdk-first.js';
import { SDK, sdkOf } from '../../model/sdk-members.js';
import { NO_ANSWER } from './journal.js';
import { type PendingReport, isNew, isUntried } from './pending-report.js';
import { type PreparedReport, shareOf } from './prepared-report.js';
import { type Route, type RouteTools, createRoute } from './route.js';
import { type Sdks, sdksOf } from './sdks.js';

/** How often the outbox is searched for what other processes and tabs have left behind. */
const RECOVER_EVERY_MS = 30_000;

/** The second search comes sooner, for an SDK that has started after `init` and only now has its address. */
const RECOVER_AGAIN_MS = 2000;

type Repeat = Parameters<typeof offerRepeat>[1];

/** The tools that all adapters share. `start` adds the three that belong to one adapter's queue. */
type Tools = Omit<SdkTools, 'queue' | 'save' | 'untilTried'>;

/** Takes each report to every adapter, and knows when they have all arrived. */
export interface Delivery {
  readonly routes: readonly Route[];
  readonly sdks: Sdks;
  start(tools: Tools): void;
  /** Lets each adapter note its context. */
  prepare(reading: Reading, thrown: unknown): PreparedReport;
  /** Tells each adapter of a failure that gets no report of its own, and of the report that counts it. */
  repeat(repeat: Repeat, counted?: { readonly by: PreparedReport; read(): Reading }): void;
  readonly send: (prepared: PreparedReport, count: Count) => void;
  /** Stores a report whose count is still growing. `send` replaces it, under the same id. */
  readonly saveCount: (prepared: PreparedReport, count: Count) => void;
  /**
   * Resolves true once every report so far is settled, and false at the deadline. With `unlessStored`,
   * the app has not asked for it: it leaves a back-off alone where that only holds the backlog, and
   * gives up once nothing is in flight and the rest is safe in the outbox.
   */
  flush(timeoutMs: number, unlessStored?: boolean): Promise<boolean>;
  /** Has the SDKs send what they hold themselves, and waits for that up to the deadline. */
  flushSdks(timeoutMs: number): Promise<unknown> | undefined;
  /** Whether a report is unsettled, or the outbox has yet to be searched. */
  isBusy(): boolean;
  /** How many reports have been sent on their way. */
  sentSoFar(): number;
  /** Writes the unsettled reports to the outbox, or only the one with this id. */
  store(id?: string): void;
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
  let serial = 0;
  let searches = 0;
  let hasSearched = false;
  let isStopped = false;

  const routes = adapters.map((adapter) =>
    createRoute(adapter, tools, changed, (route) => (route.queue.pump(), search(route))),
  );

  // An edge runtime has no outbox, and throws if a timer is set while a module loads.
  const hasOutbox = routes.some(({ outbox }) => outbox);
  let cancelRecover = hasOutbox ? later(0, recover) : undefined;
  function recover(): void {
    const ms = hasSearched ? RECOVER_EVERY_MS : RECOVER_AGAIN_MS;
    hasSearched = true;
    if (!cancelRecover || isStopped) return;
    cancelRecover();
    cancelRecover = later(ms, recover);
    routes.forEach(search);
  }

  /** Inside a back-off nothing is claimed, so that no SDK is loaded and nothing is waited for. */
  function search({ adapter, outbox, backOff, queue, guarded }: Route): void {
    backOff.resume();
    if (backOff.room() === 0) return;
    const searching = outbox?.recover(({ report, saved }) => {
      const context = saved === undefined ? saved : guarded(() => adapter.restore?.(saved));
      if (!isStopped) queue.add(report, context, 0);
    });
    if (!searching) return;
    searches++;
    void searching.then(() => {
      searches--;
      changed();
    });
  }

  function has(test: (entry: PendingReport) => boolean): boolean {
    return routes.some(({ queue }) => {
      for (const entry of queue.pending) if (test(entry)) return true;
      return false;
    });
  }

  function flush(timeoutMs: number, isEnding = false): Promise<boolean> {
    const unlessStored = !IS_PAGE && isEnding;
    if (!hasSearched && unlessStored) recover();
    for (const route of isStopped ? [] : routes) {
      const { adapter, backOff, queue, guarded } = route;
      const hasOwn = (): boolean => [...queue.pending].some((entry) => entry.serial > 0);
      if (!unlessStored || (hasOwn() && backOff.isOn() && !backOff.isSilent())) {
        backOff.resume();
        backOff.hurry();
        search(route);
      }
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

  function flushSdks(timeoutMs: number): Promise<unknown> | undefined {
    const ms = Math.min(Math.max(timeoutMs, 1), MAX_TIMER_MS);
    const flushing = routes.flatMap((route) => {
      const own = route.guarded(() => sdkOf(route.adapter)?.flush(ms));
      if (!own) return [];
      if (IS_PAGE) return within(ms, own);
      route.sdkFlushes++;
      return within(ms, own).finally(() => route.sdkFlushes--);
    });
    return flushing.length > 0 ? Promise.all(flushing) : undefined;
  }

  function untilTried({ queue }: Route): Promise<void> | undefined {
    const untried = [...queue.pending].filter(isNew);
    const isOver = (): boolean =>
      !queue.isSending() || !untried.some((entry) => queue.pending.has(entry) && isUntried(entry));
    if (isOver()) return undefined;
    return new Promise((resolve) => {
      const watch = (): unknown => isOver() && watchers.delete(watch) && resolve();
      watchers.add(watch);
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

  function contextFor(route: Route, { report, redactor }: Reading, thrown: unknown): unknown {
    if (route.sdk) return undefined;
    preparing = IS_PAGE ? undefined : { thrown, redactor };
    const context = route.guarded(() => route.adapter.context?.(report, thrown));
    preparing = undefined;
    return context;
  }

  function isStalled(): boolean {
    return !routes.some(({ queue }) => queue.isSending()) && !has(({ stored }) => !stored);
  }

  return {
    routes,
    sdks: sdksOf(routes),
    start(given) {
      // The report's own redactor saves a second walk of the chain.
      const redactorFor = (thrown: unknown): Redactor =>
        !IS_PAGE && preparing && Object.is(preparing.thrown, thrown)
          ? preparing.redactor
          : given.redactorFor(thrown);
      for (const route of routes) {
        const { adapter, journal, outbox, backOff, queue, guarded } = route;
        const own: Tools & MayGoFirst & { [SDK]: unknown } = {
          ...given,
          [SDK]: IS_PAGE ? undefined : route.requests,
          redactorFor,
          print: (report) => (journal.printed(report), given.print(report)),
          sendHeld(isLast = false) {
            given.sendHeld(isLast);
            if (isLast || [...queue.pending].some(isNew)) backOff.hurry();
            queue.retryNow(isLast ? undefined : isUntried);
          },
          [GO_FIRST](sdk) {
            route.sdk = sdk;
            return {
              ...own,
              queue: (report, context, at) =>
                queue.add(report, context, at === undefined ? ++serial : at || 1),
              untilTried: () => untilTried(route),
              save: (report, context) => IS_PAGE || void outbox?.put({ report, context }),
            };
          },
        };
        guarded(() => adapter.start?.(own));
      }
    },
    prepare(reading, thrown) {
      const contexts = routes.map((route) => contextFor(route, reading, thrown));
      return { report: reading.report, contexts, apart: routes.map(() => 0) };
    },
    repeat(repeat, counted) {
      routes.forEach((route, index) => {
        const { adapter, sdk, queue, guarded } = route;
        if (sdk || !adapter.repeat) return;
        const own = (): (() => void) => {
          const reading = (counted as NonNullable<typeof counted>).read();
          const context = contextFor(route, reading, repeat.thrown);
          return () => queue.add(reading.report, context, ++serial);
        };
        const { contexts = [], apart = [] } = counted?.by ?? {};
        if (
          guarded(() => offerRepeat(adapter, repeat, counted && { context: contexts[index], own }))
        )
          apart[index] = (apart[index] ?? 0) + 1;
      });
    },
    send(prepared, count) {
      serial++;
      routes.forEach(({ sdk, queue }, index) => {
        const { report, context } = shareOf(prepared, index, count);
        if (!sdk) queue.add(report, context, serial);
      });
    },
    saveCount(prepared, count) {
      if (IS_PAGE) return;
      routes.forEach(
        ({ sdk, outbox }, index) => sdk || outbox?.put(shareOf(prepared, index, count)),
      );
    },
    flush,
    flushSdks,
    isBusy() {
      if (!hasSearched) recover();
      return searches > 0 || has(() => true);
    },
    sentSoFar: () => serial,
    store: (id) => routes.forEach(({ queue }) => queue.store(id)),
    release: () => routes.forEach(({ outbox }) => outbox?.release()),
    reclaim() {
      for (const { queue } of routes) queue.unloadStored();
      recover();
      changed();
    },
    stop() {
      isStopped = true;
      cancelRecover?.();
      // Marks each report as dropped, or a waiting `flush` would take the empty queue for success.
      for (const { queue } of routes) queue.pending.forEach(changed);
      for (const { adapter, queue, guarded } of routes) {
        queue.stop();
        guarded(() => adapter.stop?.());
      }
      changed();
    },
  };
}

/** Resolves once `work` has ended, well or not, or at the deadline. It holds the process until then. */
function within(ms: number, work: PromiseLike<unknown>): Promise<void> {
  return new Promise((resolve) => {
    const end = (): void => resolve(platform.clearTimeout(deadline));
    const deadline = platform.setTimeout(end, ms);
    work.then(end, end);
  });
}
