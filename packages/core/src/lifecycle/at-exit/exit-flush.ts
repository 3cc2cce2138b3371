// Only the Node host imports this folder, so none of it is in a page's bundle.

import { safely } from '../../base/inspect.js';
import type { Adapter, Problem } from '../../model/adapter.js';
import { isCrash } from '../../model/report.js';
import { sdkOf } from '../../model/sdk-members.js';
import { MAX_IN_FLIGHT } from '../../pipeline/deliver/back-off.js';
import type { Delivery } from '../../pipeline/deliver/delivery.js';
import { NO_ANSWER } from '../../pipeline/deliver/diagnostics.js';
import { type PendingReport, isUntried } from '../../pipeline/deliver/pending-report.js';
import type { Route } from '../../pipeline/deliver/route.js';
import type { SyncFlush } from '../lifecycle.js';
import { backlogOf } from './backlog.js';
import type { Poster, Posting } from './poster.js';
import { type Sender, createSender } from './sender.js';

const ENDED_FIRST: Problem = {
  reason: 'the process ended first',
  advice: 'To send them before it does, await flush()',
};

/** When a crash's wait calls `onLongWait`. It is more than the default `flushTimeout`. */
const LONG_WAIT_MS = 2500;

/** Sends what is unsent as a process ends, while the app is frozen. */
export interface ExitFlush extends SyncFlush {
  /** Whether the posting thread can send this adapter's reports. */
  readonly serves: (adapter: Adapter) => boolean;
  /** Runs `work`. Each report that it sends waits as long as `delayFor` says, or for a flush. */
  delaying<T>(delayFor: (adapter: Adapter) => number | undefined, work: () => T): T;
  /** Runs `work`. Its reports for the posting thread skip `send` until the next turn, in case the process exits first. */
  leavingForExit<T>(work: () => T): T;
  /** Sends the delayed reports of the adapters that the posting thread cannot serve. */
  sendDelayed(): void;
  /** Makes the report of an uncaught error `fatal`, for each adapter that has not confirmed it. False if there is none. */
  markFatal(id: string): boolean;
}

export function createExitFlush(
  delivery: Delivery,
  flushTimeout: number,
  posting: Posting,
): ExitFlush {
  const { routes } = delivery;
  const { now } = posting;
  const senders = new Map<Route, Sender>();
  /** The reports already offered to `requestAtExit`, which is called once for each. */
  const asked = new WeakSet<PendingReport>();
  let backlogs: Map<Route, Iterator<PendingReport>> | undefined;
  let poster: Poster | undefined;
  /** The adapters whose reports the thread could not post. */
  const fallenBack = new Set<Adapter>();
  let hasCrashed = false;
  /** Whether the app's event loop has run for the last time. */
  let isExiting = false;
  let deadline: number | undefined;
  let lastWait: { readonly sent: number; readonly at: number; readonly ms: number } | undefined;

  const serves = (adapter: Adapter): boolean =>
    flushTimeout > 0 &&
    !fallenBack.has(adapter) &&
    typeof safely(() => adapter.requestAtExit) === 'function' &&
    (isExiting || safely(() => sdkOf(adapter)?.knowsRequest?.()) !== false) &&
    posting.isPossible(adapter);
  const served = (): Route[] =>
    routes.filter(({ adapter, backOff }) => serves(adapter) && !backOff.isPaused());

  /** What is left of `flushTimeout`, less a `flush` that has just timed out on the same reports. */
  function timeLeft(): number {
    if (deadline !== undefined) return deadline - now();
    const isSameWait =
      lastWait?.sent === delivery.sentSoFar() && now() - lastWait.at < flushTimeout;
    return flushTimeout - (isSameWait ? (lastWait?.ms ?? 0) : 0);
  }

  /** The clock starts, and the thread with it, only once there is something to send. */
  function senderFor(route: Route): Sender | undefined {
    if (timeLeft() <= 0) return undefined;
    deadline ??= now() + timeLeft();
    if (!(poster ??= posting.open(timeLeft()))) return undefined;
    if (!senders.has(route)) {
      // This is the last chance for the process's own reports, so they get one probe.
      route.backOff.skipWait();
      senders.set(route, createSender(route, poster, now));
    }
    return senders.get(route);
  }

  /** False if the report is not taken. */
  function offer(route: Route, entry: PendingReport): boolean {
    if (asked.has(entry) || timeLeft() <= 0) return false;
    asked.add(entry);
    return senderFor(route)?.add(entry) ?? false;
  }

  /** Every adapter gets its crash before any gets the rest. What else an SDK holds comes last. */
  function offerOwn(): void {
    const sdks = routes.filter(({ adapter, sdk }) => sdk && serves(adapter));
    for (const { sdk, guarded } of sdks) guarded(() => sdk?.finishEvents?.());
    const busy = sdks.filter((route) => hasCrashed || ownOf(route).length > 0);
    for (const wantsCrash of [true, false]) {
      for (const route of served()) {
        for (const entry of ownOf(route))
          if (isCrash(entry.report) === wantsCrash) offer(route, entry);
      }
      step();
    }
    for (const route of busy)
      for (const request of route.guarded(() => route.sdk?.otherRequests?.()) ?? [])
        senderFor(route)?.postOnce(request);
  }

  /** Posts a batch of the stored reports to each vendor that has accepted every request so far. */
  function offerBacklog(): void {
    backlogs ??= new Map(served().map((route) => [route, backlogOf(route)]));
    for (const [route, backlog] of backlogs) {
      const isClear = (): boolean => senders.get(route)?.isClear() ?? true;
      route.backOff.resume();
      if (!isClear() || route.backOff.maxInFlight() === 0) continue;
      for (let count = 0; count < MAX_IN_FLIGHT || isClear(); count++) {
        const next = backlog.next();
        if (!next.done && offer(route, next.value)) continue;
        backlogs.delete(route);
        break;
      }
    }
  }

  /** Gives the time by which to call again, or undefined if nothing is left to wait for. */
  function step(): number | undefined {
    const times = [...senders.values()].flatMap((sender) => sender.step(deadline ?? 0) ?? []);
    return times.length > 0 ? Math.min(...times) : undefined;
  }

  /** True if the time `pauseAt` has come first. */
  function waitForAnswers(pauseAt = Infinity): boolean {
    while (timeLeft() > 0) {
      if (isExiting) offerBacklog();
      const next = step();
      if (next === undefined) return false;
      if (now() >= pauseAt) return true;
      poster?.wait(Math.min(next, pauseAt) - now());
    }
    // Collects the answers that came while the event loop ran on after a crash.
    poster?.wait(0);
    return false;
  }

  function delaying<T>(delayFor: (adapter: Adapter) => number | undefined, work: () => T): T {
    const outer = routes.map(({ queue }) => queue.delayMs);
    for (const { adapter, queue } of routes) queue.delayMs = delayFor(adapter);
    try {
      return work();
    } finally {
      routes.forEach(({ queue }, index) => (queue.delayMs = outer[index]));
    }
  }

  return {
    serves,
    delaying,
    leavingForExit: (work) => delaying((adapter) => (serves(adapter) ? 0 : undefined), work),
    sendDelayed() {
      for (const { adapter, queue } of routes) if (!serves(adapter)) queue.retryNow(isUntried);
    },
    markFatal(id) {
      let isMarked = false;
      for (const route of routes) {
        const entry = ownOf(route).find(({ report }) => report.id === id);
        // Any other level is one that `beforeReport` has chosen.
        if (!entry || entry.report.handled || entry.report.level !== 'error') continue;
        entry.report = { ...entry.report, level: 'fatal' };
        route.outbox?.put(entry);
        isMarked = true;
      }
      return isMarked;
    },

    begin() {
      hasCrashed = true;
      offerOwn();
      return routes.some((route) => ownOf(route).length > 0 && !route.backOff.isPaused());
    },
    fallBack() {
      if (waitForAnswers(now() + LONG_WAIT_MS)) {
        posting.onLongWait();
        waitForAnswers();
      }
      if (timeLeft() <= 0) return 0;
      const fallen = [...senders].filter(([{ adapter }, sender]) => {
        return sender.fallBack() && fallenBack.add(adapter);
      });
      return fallen.length > 0 ? timeLeft() : 0;
    },
    finish() {
      isExiting = true;
      offerOwn();
      // A synchronous `send` can still deliver the reports that were being delayed.
      for (const { queue } of routes) queue.retryNow(isUntried);
      waitForAnswers();
      for (const route of routes) {
        const posted = senders.get(route)?.abandon() ?? [];
        route.diagnostics.unsent(
          [...posted, ...ownOf(route)],
          posted.length > 0 ? NO_ANSWER : ENDED_FIRST,
        );
      }
      senders.clear();
    },
    waitedInVain(ms) {
      lastWait = { sent: delivery.sentSoFar(), at: now(), ms };
    },
    reset() {
      backlogs = deadline = undefined;
      hasCrashed = isExiting = false;
    },
  };
}

/** The unsettled reports that this process has made. */
function ownOf({ queue }: Route): PendingReport[] {
  return [...queue.pending].filter(({ serial }) => serial > 0);
}
