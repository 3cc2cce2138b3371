import type { Disposes } from '@causeline/companions-base';
import type { Listenable, Subscription } from '@causeline/listenable';
import type {
  AnyArgs,
  CommandFailure,
  CommandOutcome,
  CommandState,
  Finished,
  Success,
  When,
} from './state.js';

/** The value that can start a run: its one argument, or anything if it takes none. */
type Input<Args extends AnyArgs> = Args extends readonly []
  ? unknown
  : [Args[0]] extends Args
    ? Args[0]
    : never;

export type Trigger<Value> =
  | Listenable<Value>
  | { readonly state: Listenable<CommandState<AnyArgs, Value>> };

/**
 * An action with a state, whose failures get reported. Its functions need no `this`.
 *
 * Give `capture` or `failures` the whole failure, since `failure.error` is only a result's top
 * layer. A failure is not reported twice, and its `args` are sent only with the `reportArgs`
 * option.
 *
 * Filters run and the report is made before any rollback. `errors` and `onError` are told after the
 * state has changed.
 *
 * If your own filter, hook, `errors` listener or rollback step fails, that is always reported, as a
 * `CommandHandlerError` with the first failure as `originalError`.
 */
export interface Command<
  Args extends AnyArgs,
  T,
  Initial = undefined,
  E = unknown,
> extends Disposes {
  readonly name: string;
  /** Starts a run, unless one is in progress. It never throws, and leaves no promise to reject. */
  readonly run: (...args: Args) => void;
  /** Does what `run` does, and resolves with the outcome. It never rejects. */
  readonly runAsync: (...args: Args) => Promise<CommandOutcome<Args, T, E>>;
  /** Runs with each value of a listenable, or each success of a command. Its latest waits its turn. */
  readonly runOn: (trigger: Trigger<Input<Args>>) => Subscription;
  /** Aborts the run in progress and rolls it back. Nothing is reported. */
  readonly cancel: () => void;
  /** Takes back the latest run that called `onUndo`, and resolves with whether it did. */
  readonly undo: () => Promise<boolean>;
  /** Runs again what was last undone, and resolves with whether that succeeded. */
  readonly redo: () => Promise<boolean>;
  /** Dismisses the last failure: `errors` and `lastFailure` are emptied, and a failed state is idle. */
  readonly clearErrors: () => void;
  /** Cancels, forgets every run and goes back to idle. */
  readonly reset: () => void;
  /** Cancels, drops listeners and triggers, and skips all later runs. */
  readonly dispose: () => void;

  readonly state: Listenable<CommandState<Args, T, E>>;
  /** Calls the function for the current status, and returns what it returns. */
  readonly when: When<Args, T, E>;
  /** The value of the last success, or else the initial one. */
  readonly value: T | Initial;
  readonly lastSuccess: Success<Args, T> | undefined;
  readonly lastFailure: CommandFailure<Args, E> | undefined;
  /** The latest finished runs, oldest first. */
  readonly history: readonly Finished<Args, T, E>[];

  readonly isRunning: Listenable<boolean>;
  /** Whether a run would start now. */
  readonly canRun: Listenable<boolean>;
  readonly canUndo: Listenable<boolean>;
  readonly canRedo: Listenable<boolean>;
  /** The latest failure that was routed here. By default, listening to it stops the reports. */
  readonly errors: Listenable<CommandFailure<Args, E> | undefined>;
  /** From 0 at the start of a run to 1 at its success. */
  readonly progress: Listenable<number>;
  /** What the latest run last said it was doing. */
  readonly statusMessage: Listenable<string | undefined>;
}
