import type { PendingEvent } from '../pending-event.js';

/** The client works on 64 events at a time and drops the rest. Half of that is left to the app. */
const MAX_RUNNING = 32;

/** Keeps a burst from filling the client's buffer. */
export interface Room {
  /** How many events wait for room. */
  waiting(): number;
  /** Takes a place for an event, if there is one. A crash always gets one. */
  take(pending: PendingEvent, isCrash: boolean): boolean;
  /** Calls `start` for an event once it has a place. */
  wait(pending: PendingEvent): void;
  leave(pending: PendingEvent): void;
}

export function createRoom(start: (pending: PendingEvent) => unknown): Room {
  const running = new Set<PendingEvent>();
  const waiting = new Set<PendingEvent>();
  let isFilling = false;

  return {
    waiting: () => waiting.size,
    take: (pending, isCrash) => (isCrash || running.size < MAX_RUNNING) && !!running.add(pending),
    wait: (pending) => void waiting.add(pending),
    leave(pending) {
      running.delete(pending);
      // An event that ends at once comes back here, and the loop below is already running.
      if (isFilling) return;
      isFilling = true;
      for (const next of waiting) {
        if (running.size >= MAX_RUNNING) break;
        waiting.delete(next);
        running.add(next);
        start(next);
      }
      isFilling = false;
    },
  };
}
