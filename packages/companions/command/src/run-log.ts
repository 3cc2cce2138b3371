import type { CommandFailure, Finished, Success } from './state.js';
import type { Undoable } from './undo.js';

/** What a command remembers of its runs. */
export class RunLog<Args, T> {
  history: readonly Finished<Args, T>[] = [];
  lastSuccess: Success<Args, T> | undefined;
  lastFailure: CommandFailure<Args> | undefined;
  readonly done: Undoable<Args>[] = [];
  readonly undone: Args[] = [];
  readonly #historyLimit: number;
  readonly #undoLimit: number;

  constructor(historyLimit = 10, undoLimit = 50) {
    this.#historyLimit = historyLimit;
    this.#undoLimit = undoLimit;
  }

  record(outcome: Finished<Args, T>): void {
    if (outcome.status === 'success') this.lastSuccess = outcome;
    if (outcome.status === 'failure') this.lastFailure = outcome;
    const history = [...this.history, outcome];
    if (history.length > this.#historyLimit) history.shift();
    this.history = history;
  }

  /** Notes a success. A fresh one makes what was undone impossible to redo. */
  did(run: Undoable<Args>, isRedo: boolean): void {
    this.undone.splice(isRedo ? -1 : 0);
    if (run.steps.length > 0 && this.done.push(run) > this.#undoLimit) this.done.shift();
  }

  undid(args: Args): void {
    this.done.pop();
    this.undone.push(args);
  }
}
