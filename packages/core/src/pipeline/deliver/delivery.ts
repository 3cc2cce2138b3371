import { IS_PAGE } from '../../base/target.js';
import type { Adapter, Redactor } from '../../model/adapter.js';
import { offerRepeat } from '../../model/deprecated.js';
import type { Count } from '../../model/report.js';
import { GO_FIRST, type MayGoFirst, type Reading, type SdkTools } from '../../model/sdk-first.js';
import { SDK } from '../../model/sdk-members.js';
import { type PendingReport, isNew, isUntried } from './pending-report.js';
import { type PreparedReport, shareOf } from './prepared-report.js';
import { createRecovery } from './recovery.js';
import { type Route, type RouteTools, createRoute } from './route.js';
import { type Sdks, sdksOf } from './sdks.js';
import { type Watchers, flushSdks, untilSettled, untilTried } from './waiting.js';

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
  readonly flushSdks: (timeoutMs: number) => Promise<unknown> | undefined;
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
  const watchers: Watchers = new Set();
  const changed = (dropped?: PendingReport): void => watchers.forEach((watch) => watch(dropped));
  let preparing: { readonly thrown: unknown; readonly redactor: Redactor } | undefined;
  let serial = 0;
  let isStopped = false;

  const routes: Route[] = adapters.map((adapter) =>
    createRoute(adapter, tools, changed, (route) => (route.queue.pump(), recovery.search(route))),
  );

  const recovery = createRecovery(routes, changed);

  function flush(timeoutMs: number, isEnding = false): Promise<boolean> {
    const unlessStored = !IS_PAGE && isEnding;
    if (unlessStored) recovery.searchOnce();
    for (const route of isStopped ? [] : routes) {
      const { adapter, backOff, queue, guarded } = route;
      const hasOwn = (): boolean => [...queue.pending].some((entry) => entry.serial > 0);
      if (!unlessStored || (hasOwn() && backOff.isOn() && !backOff.isSilent())) {
        backOff.resume();
        backOff.skipWait();
        recovery.search(route);
      }
      queue.retryNow();
      guarded(() => adapter.hurry?.());
    }
    return untilSettled(routes, watchers, recovery, serial, timeoutMs, unlessStored);
  }

  function contextFor(route: Route, { report, redactor }: Reading, thrown: unknown): unknown {
    if (route.sdk) return undefined;
    preparing = IS_PAGE ? undefined : { thrown, redactor };
    const context = route.guarded(() => route.adapter.context?.(report, thrown));
    preparing = undefined;
    return context;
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
        const { adapter, diagnostics, outbox, backOff, queue, guarded } = route;
        const own: Tools & MayGoFirst & { [SDK]: unknown } = {
          ...given,
          [SDK]: IS_PAGE ? undefined : route.requests,
          redactorFor,
          print: (report) => (diagnostics.printed(report), given.print(report)),
          sendHeld(isLast = false) {
            given.sendHeld(isLast);
            if (isLast || [...queue.pending].some(isNew)) backOff.skipWait();
            queue.retryNow(isLast ? undefined : isUntried);
          },
          [GO_FIRST](sdk) {
            route.sdk = sdk;
            return {
              ...own,
              queue: (report, context, at) =>
                queue.add(report, context, at === undefined ? ++serial : at || 1),
              untilTried: () => untilTried(route, watchers),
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
    flushSdks: (timeoutMs) => flushSdks(routes, timeoutMs),
    isBusy() {
      recovery.searchOnce();
      return recovery.isSearching() || routes.some(({ queue }) => queue.pending.size > 0);
    },
    sentSoFar: () => serial,
    store: (id) => routes.forEach(({ queue }) => queue.store(id)),
    release: () => routes.forEach(({ outbox }) => outbox?.release()),
    reclaim() {
      for (const { queue } of routes) queue.unloadStored();
      recovery.searchAll();
      changed();
    },
    stop() {
      isStopped = true;
      recovery.stop();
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
