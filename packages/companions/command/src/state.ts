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

/** A run that threw, rejected, timed out or returned a failed result. */
export interface CommandFailure<Args = AnyArgs> {
  readonly status: 'failure';
  readonly args: Args;
  /** What was thrown, or the `error` of the result. */
  readonly error: unknown;
}

interface Cancelled<Args> {
  readonly status: 'cancelled';
  readonly args: Args;
}

export interface Skipped {
  readonly status: 'skipped';
  readonly reason: 'running' | 'restricted' | 'disposed';
}

export type Finished<Args, T> = Success<Args, T> | CommandFailure<Args> | Cancelled<Args>;

/** Where a command stands. Test `status` to tell which. */
export type CommandState<Args = AnyArgs, T = unknown> = Idle | Running<Args> | Finished<Args, T>;

/** How a run ended, or why it did not start. */
export type CommandOutcome<Args = AnyArgs, T = unknown> = Finished<Args, T> | Skipped;

interface EveryCase<Args, T, Out> {
  readonly idle: (state: Idle) => Out;
  readonly running: (state: Running<Args>) => Out;
  readonly success: (state: Success<Args, T>) => Out;
  readonly failure: (state: CommandFailure<Args>) => Out;
  readonly cancelled: (state: Cancelled<Args>) => Out;
}

/** A function for every status, or for some and `otherwise`. */
export type Cases<Args, T, Out> =
  | (EveryCase<Args, T, Out> & { readonly otherwise?: undefined })
  | (Partial<EveryCase<Args, T, Out>> & { readonly otherwise: () => Out });

export function when<Args, T, Out>(state: CommandState<Args, T>, cases: Cases<Args, T, Out>): Out {
  const chosen = cases[state.status] ?? cases.otherwise;
  if (chosen) return chosen(state as never);
  throw new TypeError(`Causeline when: give a function for "${state.status}", or "otherwise".`);
}
