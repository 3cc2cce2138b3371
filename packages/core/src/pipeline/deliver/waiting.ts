// The ways to wait for what the routes have yet to send.

import { MAX_TIMER_MS, platform } from '../../base/platform.js';
import { IS_PAGE } from '../../base/target.js';
import { sdkOf } from '../../model/sdk-members.js';
import { NO_ANSWER } from './diagnostics.js';
import { type PendingReport, isNew, isUntried } from './pending-report.js';
import type { Recovery } from './recovery.js';
import type { Route } from './route.js';

/** Each is called when an attempt or a search has ended, or with a report that was dropped. */
export type Watchers = Set<(dropped?: PendingReport) => void>;

/** Resolves true once every report up to the serial `last` is settled. See `Delivery.flush`. */
export function untilSettled(
  routes: readonly Route[],
  watchers: Watchers,
  recovery: Recovery,
  last: number,
  timeoutMs: number,
  unlessStored: boolean,
): Promise<boolean> {
  const isAwaited = ({ serial }: PendingReport): boolean => serial <= last;
  return new Promise((resolve) => {
    let isWhole = true;
    const finish = (isSettled: boolean): void => {
      platform.clearTimeout(deadline);
      watchers.delete(watch);
      for (const { queue, diagnostics } of isSettled ? [] : routes) {
        queue.store();
        diagnostics.unsent([...queue.pending].filter(isAwaited), NO_ANSWER);
      }
      resolve(isSettled);
    };
    const watch = (dropped?: PendingReport): void => {
      if (dropped && isAwaited(dropped)) isWhole = false;
      if (recovery.isSearching()) return;
      if (!anyPending(routes, isAwaited)) finish(isWhole);
      else if (!IS_PAGE && unlessStored && isStalled(routes)) finish(false);
    };
    // Unlike the queues' timers, this one keeps a process alive: someone is waiting.
    const deadline = platform.setTimeout(() => finish(false), Math.min(timeoutMs, MAX_TIMER_MS));
    watchers.add(watch);
    watch();
  });
}

/** Resolves once each new report of a route has had one attempt. Undefined if they all have. */
export function untilTried({ queue }: Route, watchers: Watchers): Promise<void> | undefined {
  const untried = [...queue.pending].filter(isNew);
  const isOver = (): boolean =>
    !queue.isSending() || !untried.some((entry) => queue.pending.has(entry) && isUntried(entry));
  if (isOver()) return undefined;
  return new Promise((resolve) => {
    const watch = (): unknown => isOver() && watchers.delete(watch) && resolve();
    watchers.add(watch);
  });
}

export function flushSdks(
  routes: readonly Route[],
  timeoutMs: number,
): Promise<unknown> | undefined {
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

function anyPending(routes: readonly Route[], test: (entry: PendingReport) => boolean): boolean {
  return routes.some(({ queue }) => {
    for (const entry of queue.pending) if (test(entry)) return true;
    return false;
  });
}

/** Nothing is in flight, and the rest is safe in the outbox. */
function isStalled(routes: readonly Route[]): boolean {
  const isSending = routes.some(({ queue }) => queue.isSending());
  return !isSending && !anyPending(routes, ({ stored }) => !stored);
}

/** Resolves once `work` has ended, well or not, or at the deadline. It holds the process until then. */
function within(ms: number, work: PromiseLike<unknown>): Promise<void> {
  return new Promise((resolve) => {
    const end = (): void => resolve(platform.clearTimeout(deadline));
    const deadline = platform.setTimeout(end, ms);
    work.then(end, end);
  });
}
