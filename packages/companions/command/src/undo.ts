import { TraceableException } from '@causeline/core';
import { settle } from './settle.js';

/** How long a rollback waits for one step. Nothing else could end it, as its run has ended already. */
const ROLLBACK_STEP_MS = 30_000;

/** Takes back one thing that a run did. It may be async, and may throw or return a result. */
export type UndoStep = () => unknown;

/** A success that can be taken back. */
export interface Undoable<Args> {
  readonly args: Args;
  readonly steps: UndoStep[];
  /** The undo whose step is under way. It outlasts a timeout or a cancellation. */
  undoing?: Promise<void> | undefined;
}

/** Calls every step, going on past one that fails or hangs. */
export function rollBackSteps(
  steps: UndoStep[],
  onFailure: (thrown: unknown) => void,
): Promise<void> | undefined {
  return unwind(steps, (step) => {
    const pending = settle(step, undefined, onFailure);
    if (!pending) return undefined;
    return new Promise((resolve) => {
      const deadline = setTimeout(() => {
        const message = `A step had no outcome after ${ROLLBACK_STEP_MS} ms`;
        onFailure(new TraceableException(message, { name: 'TimeoutError' }));
        resolve();
      }, ROLLBACK_STEP_MS);
      void pending.then(resolve).then(() => clearTimeout(deadline));
    });
  });
}

/** Undoes a run. A step that fails ends it and is put back, so that the next try starts there. */
export function undoSteps(run: Undoable<unknown>, signal: AbortSignal): Promise<void> | undefined {
  const take = (step: UndoStep): Promise<void> | undefined =>
    settle(step, undefined, (thrown) => {
      run.steps.push(step);
      throw thrown;
    });
  const takeAll = (): Promise<void> | undefined => unwind(run.steps, take, signal);
  // A step that is still under way may yet go either way, so it is neither skipped nor called again.
  const undoing: Promise<void> | undefined = (run.undoing?.then(takeAll) ?? takeAll())?.finally(
    () => {
      if (run.undoing === undoing) run.undoing = undefined;
    },
  );
  return (run.undoing = undoing);
}

/**
 * Takes steps off the end of a list, one after the other, until `signal` is aborted or `take` fails.
 * It returns a promise only if a step does, so that sync work stays sync.
 */
function unwind(
  steps: UndoStep[],
  take: (step: UndoStep) => Promise<void> | undefined,
  signal?: AbortSignal,
): Promise<void> | undefined {
  while (!signal?.aborted) {
    const step = steps.pop();
    if (!step) break;
    const pending = take(step);
    if (pending) return pending.then(() => unwind(steps, take, signal));
  }
  return undefined;
}
