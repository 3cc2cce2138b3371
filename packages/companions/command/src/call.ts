import { TraceableError } from '@causeline/core';
import { getText } from '@causeline/core/base';
import { report, toError } from '@causeline/core/for-companions';
import type { AnyArgs } from './state.js';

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
}

export function reportFailure(call: Call, mishap: Mishap): void {
  send(call, errorOf(call, mishap));
}

/** Reports an error of the app's own handler, with the failure that it was handling, if any. */
export function reportHandler(call: Call, handler: string, error: unknown, mishap?: Mishap): void {
  const message = `The ${handler} of command "${call.name}" failed`;
  const fault = new TraceableError(message, { name: 'CommandHandlerError', cause: toError(error) });
  if (mishap) Object.assign(fault, { originalError: errorOf(call, mishap) });
  send(call, placeAt(call.site, fault));
}

/** Calls a handler at once, and reports what it throws or rejects with. */
export function callHandler(
  call: Call,
  handler: string,
  act: () => unknown,
  mishap?: Mishap,
): void {
  new Promise((resolve) => resolve(act())).catch((error: unknown) =>
    reportHandler(call, handler, error, mishap),
  );
}

function errorOf({ name, site, isUndo }: Call, { thrown, attempts }: Mishap): Error {
  const error = new TraceableError(`${isUndo ? 'Undoing command' : 'Command'} "${name}" failed`, {
    name: 'CommandError',
    cause: toError(thrown),
    data: attempts > 1 ? { attempts } : undefined,
  });
  return placeAt(site, error);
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
