import { isThenable, later } from '@causeline/core/base';
import type { PendingEvent } from '../pending-event.js';

/** Past this many waits, the oldest is ended early. */
const MAX_WAITS = 100;

/**
 * - `caught`: an event of the SDK's waits for a hook or the host to report its error.
 * - `uncaught`: a report waits for the SDK's own global handler.
 * - `logged`: a report waits for its error to be thrown.
 * - `skipped`: an error has got no report, and the SDK's handler is yet to see it.
 */
type Kind = 'caught' | 'uncaught' | 'logged' | 'skipped';

interface Wait {
  readonly kind: Kind;
  readonly value: unknown;
  readonly pending?: PendingEvent;
  /** Called unless `take` gets the wait. `isEarly`: a flush, an exit or `MAX_WAITS` ended it. */
  readonly end?: (isEarly: boolean) => void;
}

/** Calls back when a wait is over. It may return a function that cancels the callback. */
export type Until = (callback: () => void) => (() => void) | void;

export const afterThisTask: Until = (callback) => later(0, callback);
export const afterThisTick: Until = (callback) => void Promise.resolve().then(callback);
export const atTheLatest: Until = (callback) => later(2000, callback);

export interface Waits {
  add(wait: Wait, until: Until): void;
  find(kind: Kind, test: (wait: Wait) => boolean): Wait | undefined;
  /** The oldest wait for a value that is of one of these kinds. It is then over, and `end` is not called. */
  take(value: unknown, kinds: readonly Kind[]): Wait | undefined;
  readonly endAll: () => void;
}

export function createWaits(): Waits {
  const waits = new Map<Wait, ReturnType<Until>>();
  const all = (): Wait[] => [...waits.keys()];

  function remove(wait: Wait | undefined): wait is Wait {
    waits.get(wait as Wait)?.();
    return waits.delete(wait as Wait);
  }

  function end(wait: Wait | undefined, isEarly = true): void {
    if (remove(wait)) wait.end?.(isEarly);
  }

  return {
    add(wait, until) {
      waits.set(
        wait,
        until(() => end(wait, false)),
      );
      if (waits.size > MAX_WAITS) end(all()[0]);
    },
    find: (kind, test) => all().find((wait) => wait.kind === kind && test(wait)),
    take(value, kinds) {
      // SDK 9 gives a rejection's promise as `originalException`, in place of its reason.
      const isIt = (wait: Wait): boolean =>
        Object.is(wait.value, value) || (isThenable(value) && wait.kind !== 'logged');
      const wait = all().find((one) => kinds.includes(one.kind) && isIt(one));
      return remove(wait) ? wait : undefined;
    },
    endAll: () => all().forEach((wait) => end(wait)),
  };
}
