import { isFailedResult, markWrapper } from '@causeline/companions-base';
import { TraceableError } from '@causeline/core';
import { getText, isError, put } from '@causeline/core/base';
import { TO_ERROR, report, toError } from '@causeline/core/for-companions';
import type { AnyArgs, CommandState } from './state.js';

/** One use of a command, with what a report would need to say of it. */
export interface Call<Args extends AnyArgs = AnyArgs> {
  readonly name: string;
  readonly args: Args;
  readonly reportArgs: boolean;
  /** Its stack starts at whoever called, who may be long gone when the work fails. */
  readonly site: Error;
  readonly isUndo?: boolean;
}

/** What made a call fail. A failed result is kept whole in `thrown`, for its layers. */
export interface Mishap {
  readonly thrown: unknown;
  readonly attempts: number;
  /** The `CommandError`, once it has been made. Core knows a failure by the identity of its error. */
  error?: Error;
}

export function reportFailure(call: Call, mishap: Mishap): void {
  send(call, errorOf(call, mishap));
}

/** Reports an error of the app's own handler, with the failure that it was handling, if any. */
export function reportHandler(call: Call, handler: string, error: unknown, mishap?: Mishap): void {
  const message = `The ${handler} of command "${call.name}" failed`;
  const fault = new TraceableError(message, { name: 'CommandHandlerError', cause: toError(error) });
  if (mishap) Object.assign(fault, { originalError: errorOf(call, mishap) });
  // This is the only report of a failure whose filter broke, so `ignore` must not see through it.
  if (handler !== 'errorFilter') markWrapper(fault);
  send(call, placeAt(call.site, fault));
}

export function reportLoop(call: Call): void {
  const message = `Causeline command: "${call.name}" keeps being run by its own runs. Make the trigger or handler that runs it stop.`;
  send(call, placeAt(call.site, new RangeError(message)));
}

/**
 * Makes a state stand for an error, so that it can be captured, handled, thrown or given as a cause.
 * Read as a plain object, it would lose the layers of a result and give away the arguments.
 */
export function reportable<State extends CommandState>(
  state: State,
  call: Call,
  mishap?: Mishap,
): State {
  let misuse: Error | undefined;
  const errorOfState = (): unknown => {
    if (!mishap) {
      const message = `Command "${call.name}" has no error: its status is ${state.status}`;
      return (misuse ??= placeAt(call.site, new TraceableError(message, { name: 'CommandError' })));
    }
    const error = toError(mishap.thrown);
    return isError(error) ? error : errorOf(call, mishap);
  };
  put(state, TO_ERROR, errorOfState, false);
  return state;
}

/** Calls a handler at once, and reports what it throws or rejects with, or a failed result. */
export function callHandler(
  call: Call,
  handler: string,
  act: () => unknown,
  mishap?: Mishap,
): void {
  const onError = (error: unknown): void => reportHandler(call, handler, error, mishap);
  new Promise((resolve) => resolve(act())).then(
    (returned) => isFailedResult(returned) && onError(returned),
    onError,
  );
}

function errorOf({ name, site, isUndo }: Call, mishap: Mishap): Error {
  if (mishap.error) return mishap.error;
  const { thrown, attempts } = mishap;
  const error = new TraceableError(`${isUndo ? 'Undoing command' : 'Command'} "${name}" failed`, {
    name: 'CommandError',
    cause: toError(thrown),
    data: attempts > 1 ? { attempts } : undefined,
  });
  return (mishap.error = placeAt(site, markWrapper(error)));
}

function placeAt(site: Error, error: Error): Error {
  // Firefox and Safari write no header, so there the stack is taken as it is.
  const frames = getText(site, 'stack') ?? '';
  error.stack = frames.replace(/^Error(?=\n|$)/, () => `${error.name}: ${error.message}`);
  return error;
}

function send({ name, args, reportArgs }: Call, error: Error): void {
  const data = reportArgs ? { args } : undefined;
  report(error, { tags: { command: name }, data }, { mechanism: 'command' });
}
