import {
  BOOLEAN,
  FUNCTION,
  OBJECT,
  type Rule,
  type Rules,
  TEXT,
  checkOptions,
  get,
  wholeNumber,
} from '@causeline/core/base';
import type { Listenable } from '@causeline/listenable';
import type { Fail } from '@causeline/result';
import type { AnyArgs, CommandFailure } from './state.js';

/** A longer delay overflows, and the timer fires at once. */
const MAX_MS = 2 ** 31 - 1;

export type Route = 'local' | 'global' | 'both' | 'neither';

/** Says where a failure goes: to `errors`, into a report, both or neither. `undefined` has no say. */
export type ErrorFilter<Args = AnyArgs> = (
  failure: CommandFailure<Args>,
  name: string,
) => Route | undefined;

export interface Retry {
  /** How many times the function may be called in one run, the first included. */
  readonly attempts: number;
  /** The first wait, 200 ms by default. Each further one is twice as long. */
  readonly delay?: number | undefined;
  /** The longest wait, 30,000 ms by default. */
  readonly maxDelay?: number | undefined;
  /** Whether an error is worth another attempt. By default every one is. A failed result comes whole too. */
  readonly when?:
    | ((error: unknown, attempt: number, result?: Fail<unknown>) => boolean)
    | undefined;
}

/** How a command behaves. Only `name` is needed. */
export interface CommandOptions<Args extends AnyArgs = AnyArgs, Initial = undefined> {
  /** What reports call the command. */
  readonly name: string;
  /** The command's `value` until a run succeeds. */
  readonly initialValue?: Initial;
  /** Milliseconds after which a run, with all its attempts, fails with a `TimeoutError`. */
  readonly timeout?: number | undefined;
  /** Called when a run is cancelled or times out, after its signal is aborted. */
  readonly onCancel?: ((reason: 'cancel' | 'timeout') => unknown) | undefined;
  /** Calls the function again when it fails. Only the last failure counts. */
  readonly retry?: Retry | undefined;
  /** While this is true, no run starts. */
  readonly restriction?: Listenable<boolean> | undefined;
  /** Called in place of a run that the restriction stops. */
  readonly ifRestricted?: ((...args: Args) => unknown) | undefined;
  /** By default a failure is local if someone listens to `errors`, and otherwise global. */
  readonly errorFilter?: ErrorFilter<Args> | undefined;
  /** Puts the arguments of a failed run in its report, redacted as any data is. */
  readonly reportArgs?: boolean | undefined;
  /** How many finished runs `history` keeps, 10 by default. */
  readonly historyLimit?: number | undefined;
  /** How many runs can be undone, 50 by default. */
  readonly undoLimit?: number | undefined;
}

export function isListenable(value: unknown): value is Listenable<unknown> {
  return typeof get(value, 'listen') === 'function';
}

export function checkCommand(work: unknown, options: unknown): void {
  if (typeof work !== 'function' || get(options, 'name') === undefined) {
    throw new TypeError(
      "Causeline command: pass a function and a name, as in command(save, { name: 'save' }).",
    );
  }
  const retry: Rules<Retry> = {
    attempts: wholeNumber(1),
    delay: milliseconds(0),
    maxDelay: milliseconds(0),
    when: FUNCTION,
  };
  checkOptions<CommandOptions>('command', options, {
    name: TEXT,
    initialValue: [() => true, 'any value'],
    timeout: milliseconds(1),
    onCancel: FUNCTION,
    retry: [
      (value) => OBJECT[0](value) && get(value, 'attempts') !== undefined,
      'an object such as { attempts: 3 }',
      retry,
    ],
    restriction: [isListenable, 'a listenable'],
    ifRestricted: FUNCTION,
    errorFilter: FUNCTION,
    reportArgs: BOOLEAN,
    historyLimit: wholeNumber(0),
    undoLimit: wholeNumber(0),
  });
}

function milliseconds(min: number): Rule {
  return [
    (value) => typeof value === 'number' && value >= min && value <= MAX_MS,
    `milliseconds from ${min} to ${MAX_MS}`,
  ];
}
