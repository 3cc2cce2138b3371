export type AnyArgs = readonly unknown[];

interface Idle {
  readonly status: 'idle';
}

interface Running<Args> {
  readonly status: 'running';
  readonly args: Args;
}

export interface Success<Args, T> {
  readonly status: 'success';
  readonly args: Args;
  readonly value: T;
}

/**
 * A run that threw, rejected, timed out or returned a failed result. Pass it on whole: `capture` and
 * `failures` then see every layer of its error, and never its arguments.
 */
export interface CommandFailure<Args = AnyArgs, E = unknown> {
  readonly status: 'failure';
  readonly args: Args;
  /** What was thrown, or the `error` of the result. */
  readonly error: E;
}

interface Cancelled<Args> {
  readonly status: 'cancelled';
  readonly args: Args;
}

export interface Skipped {
  readonly status: 'skipped';
  readonly reason: 'running' | 'restricted' | 'disposed';
}

export type Finished<Args, T, E = unknown> =
  | Success<Args, T>
  | CommandFailure<Args, E>
  | Cancelled<Args>;

/** Where a command stands. Test `status` to tell which. */
export type CommandState<Args = AnyArgs, T = unknown, E = unknown> =
  | Idle
  | Running<Args>
  | Finished<Args, T, E>;

/** How a run ended, or why it did not start. */
export type CommandOutcome<Args = AnyArgs, T = unknown, E = unknown> =
  | Finished<Args, T, E>
  | Skipped;

interface EveryCase<Args, T, E, OnIdle, OnRunning, OnSuccess, OnFailure, OnCancelled> {
  readonly idle: (state: Idle) => OnIdle;
  readonly running: (state: Running<Args>) => OnRunning;
  readonly success: (state: Success<Args, T>) => OnSuccess;
  readonly failure: (state: CommandFailure<Args, E>) => OnFailure;
  readonly cancelled: (state: Cancelled<Args>) => OnCancelled;
}

/** A function for every status, or for some and `otherwise`. */
type Cases<Every, Otherwise> =
  | (Every & { readonly otherwise?: undefined })
  | (Partial<Every> & { readonly otherwise: () => Otherwise });

/** Each function has a return type of its own, so that they need not agree. */
export type When<Args, T, E> = <A = never, B = A, C = A, D = A, F = A, G = A>(
  cases: Cases<EveryCase<Args, T, E, A, B, C, D, F>, G>,
) => A | B | C | D | F | G;

export function whenOf<Args, T, E>(state: {
  readonly value: CommandState<Args, T, E>;
}): When<Args, T, E> {
  return (cases) => {
    const { value } = state;
    const chosen = cases[value.status] ?? cases.otherwise;
    if (chosen) return chosen(value as never);
    throw new TypeError(`Causeline when: give a function for "${value.status}", or "otherwise".`);
  };
}
