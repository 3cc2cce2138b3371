import { later } from '@causeline/core/base';
import type { PendingEvent } from '../pending-event.js';

/** The client works on 64 events at a time and drops the rest. Half of that is left to the app. */
const MAX_RUNNING = 32;

/** An async hook may never settle, so after this long the running events lose their places. */
const MAX_WAIT_MS = 2000;

/** Keeps a burst from filling the client's buffer. */
export interface Semaphore {
  /** How many events wait for a place. */
  waiting(): number;
  /** Takes a place for an event, if there is one. A crash always gets one. */
  tryAcquire(pending: PendingEvent, isCrash: boolean): boolean;
  /** Calls `start` for an event once it has a place. */
  readonly wait: (pending: PendingEvent) => void;
  readonly release: (pending: PendingEvent) => void;
}

export function createSemaphore(start: (pending: PendingEvent) => unknown): Semaphore {
  const running = new Set<PendingEvent>();
  const waiting = new Set<PendingEvent>();
  let isFilling = false;
  let timer: (() => void) | undefined;

  function release(pending?: PendingEvent): void {
    running.delete(pending as PendingEvent);
    // `start` calls `release` again if the event ends synchronously, while the loop below is running.
    if (isFilling) return;
    isFilling = true;
    for (const next of waiting) {
      if (running.size >= MAX_RUNNING) break;
      waiting.delete(next);
      running.add(next);
      start(next);
    }
    isFilling = false;
  }

  function wait(pending: PendingEvent): void {
    waiting.add(pending);
    timer ??= later(MAX_WAIT_MS, releaseAll);
  }

  function releaseAll(): void {
    timer = undefined;
    running.clear();
    release();
    waiting.forEach(wait);
  }

  return {
    waiting: () => waiting.size,
    tryAcquire: (pending, isCrash) =>
      (isCrash || running.size < MAX_RUNNING) && !!running.add(pending),
    wait,
    release,
  };
}
