import type { Outcome } from '@causeline/core';

/**
 * A promise of an outcome that tells its listeners at once, where a real one waits a turn. On a
 * crash, version 9's own handler exits in the very turn in which the server answers. A report that
 * had not left the outbox by then would be sent again at the next start.
 */
export function createAnswer(): { answer: PromiseLike<Outcome>; give: (outcome: Outcome) => void } {
  const listeners: ((outcome: Outcome) => void)[] = [];
  let given: Outcome | undefined;
  return {
    answer: {
      then: <T>(listener?: ((outcome: Outcome) => T | PromiseLike<T>) | null) =>
        new Promise<T>((resolve) => {
          const tell = (outcome: Outcome): void => resolve(listener?.(outcome) as T);
          if (given) tell(given);
          else listeners.push(tell);
        }),
    },
    give(outcome) {
      given ??= outcome;
      for (const tell of listeners.splice(0)) tell(given);
    },
  };
}
