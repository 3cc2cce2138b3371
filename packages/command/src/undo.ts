import { settle } from './settle.js';

/** Takes back one thing that a run did. It may be async, and may throw or return a result. */
export type UndoStep = () => unknown;

/**
 * Takes steps off the end of a list and calls them one after the other, until `signal` is aborted
 * or `onFailure` throws. It returns a promise only if a step does, so that sync work stays sync.
 */
export function unwind(
  steps: UndoStep[],
  onFailure: (thrown: unknown, step: UndoStep) => void,
  signal?: AbortSignal,
): Promise<void> | undefined {
  while (!signal?.aborted) {
    const step = steps.pop();
    if (!step) break;
    const pending = settle(step, undefined, (thrown) => onFailure(thrown, step));
    if (pending) return pending.then(() => unwind(steps, onFailure, signal));
  }
  return undefined;
}

/** Undoes a run. A step that fails ends it and is put back, so that the next try starts there. */
export function undoSteps(steps: UndoStep[], signal: AbortSignal): Promise<void> | undefined {
  const stop = (thrown: unknown, step: UndoStep): never => {
    steps.push(step);
    throw thrown;
  };
  return unwind(steps, stop, signal);
}
