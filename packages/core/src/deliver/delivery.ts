import type { Outbox } from '../outbox/outbox.js';
import { MAX_TIMER_MS, later, platform } from '../platform.js';
import type { Report } from '../reporter/report.js';
import type { Adapter, AdapterTools } from './adapter.js';
import { type Around, faultOf } from './attempt.js';
import { createLane } from './lane.js';
import type { Parcel } from './parcel.js';

/** How often the outbox is searched for what other processes and tabs have left behind. */
const RECOVER_EVERY_MS = 30_000;

/** A report with what each adapter noted at the moment of its capture. */
export interface Dispatch {
  readonly report: Report;
  readonly contexts: readonly unknown[];
}

/** Takes each report to every adapter, and knows when they have all arrived. */
export interface Delivery {
  start(): void;
  prepare(report: Report, thrown: unknown): Dispatch;
  send(dispatch: Dispatch, occurrences: number): void;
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
  /** Leaves what is stored to the next process. */
  handOver(): void;
  /** Goes on after `handOver`, with only those stored reports that nobody else has taken. */
  resume(): void;
  stop(): void;
}

export function createDelivery(
  adapters: readonly Adapter[],
  tools: AdapterTools,
  around: Around,
  outboxFor: (adapter: Adapter) => Outbox | undefined,
): Delivery {
  const watchers = new Set<(dropped?: Parcel) => void>();
  const changed = (dropped?: Parcel): void => watchers.forEach((watch) => watch(dropped));
  let serial = 0;
  let searches = 0;
  let hasSearched = false;
  let isStopped = false;

  function guarded<T>(adapter: Adapter, call: () => T): T | undefined {
    try {
      return call();
    } catch (error) {
      tools.warn(faultOf(adapter), error);
      return undefined;
    }
  }

  const routes = adapters.map((adapter) => {
    const outbox = outboxFor(adapter);
    return {
      adapter,
      outbox,
      lane: createLane(adapter, { around, warn: tools.warn, outbox, changed }),
    };
  });

  // An edge runtime has no outbox, and throws if a timer is set while a module loads.
  const hasOutbox = routes.some(({ outbox }) => outbox);
  let cancelRecover = hasOutbox ? later(0, recover) : undefined;
  function recover(): void {
    hasSearched = true;
    if (!cancelRecover) return;
    cancelRecover();
    cancelRecover = later(RECOVER_EVERY_MS, recover);
    for (const { adapter, outbox, lane } of routes) {
      const search = outbox?.recover(({ report, saved }) => {
        const context =
          saved === undefined ? saved : guarded(adapter, () => adapter.restore?.(saved));
        if (!isStopped) lane.add(report, context, 0);
      });
      if (!search) continue;
      searches++;
      void search.then(() => {
        searches--;
        changed();
      });
    }
  }

  function has(test: (parcel: Parcel) => boolean): boolean {
    return routes.some(({ lane }) => {
      for (const parcel of lane.parcels) if (test(parcel)) return true;
      return false;
    });
  }

  function flush(timeoutMs: number, unlessStored = false): Promise<boolean> {
    if (!hasSearched && !isStopped) recover();
    for (const { adapter, lane } of routes) {
      lane.hurry();
      guarded(adapter, () => adapter.hurry?.());
    }
    const last = serial;
    return new Promise((resolve) => {
      let isWhole = true;
      const finish = (isSettled: boolean): void => {
        platform.clearTimeout(deadline);
        watchers.delete(watch);
        resolve(isSettled);
      };
      const watch = (dropped?: Parcel): void => {
        if (dropped && dropped.serial <= last) isWhole = false;
        if (searches > 0) return;
        if (!has((parcel) => parcel.serial <= last)) finish(isWhole);
        else if (unlessStored && isStalled()) finish(false);
      };
      // Unlike every other timer here, this one keeps a process alive: someone is waiting.
      const deadline = platform.setTimeout(() => finish(false), Math.min(timeoutMs, MAX_TIMER_MS));
      watchers.add(watch);
      watch();
    });
  }

  function isStalled(): boolean {
    return !routes.some(({ lane }) => lane.isSending()) && !has(({ stored }) => !stored);
  }

  return {
    start: () => adapters.forEach((adapter) => guarded(adapter, () => adapter.start?.(tools))),
    prepare: (report, thrown) => ({
      report,
      contexts: adapters.map((adapter) =>
        guarded(adapter, () => adapter.context?.(report, thrown)),
      ),
    }),
    send({ report, contexts }, occurrences) {
      serial++;
      const counted = occurrences === 1 ? report : { ...report, occurrences };
      routes.forEach(({ lane }, index) => lane.add(counted, contexts[index], serial));
    },
    flush,
    isBusy() {
      if (!hasSearched) recover();
      return searches > 0 || has(() => true);
    },
    sentSoFar: () => serial,
    store: (id) => routes.forEach(({ lane }) => lane.store(id)),
    handOver: () => routes.forEach(({ outbox }) => outbox?.handOver()),
    resume() {
      for (const { lane } of routes) lane.letGo();
      recover();
      changed();
    },
    stop() {
      isStopped = true;
      cancelRecover?.();
      // Whoever is still waiting must not take an emptied lane for success.
      for (const { lane } of routes) lane.parcels.forEach(changed);
      for (const { adapter, lane } of routes) {
        lane.stop();
        guarded(adapter, () => adapter.stop?.());
      }
      changed();
    },
  };
}
