import { getText, isObject, isThenable, safely } from '../base/inspect.js';
import { toError } from '../model/to-error.js';
import { startStackAt } from '../stack/call-site.js';
import { stackLinesOf } from '../stack/parse.js';
import { TraceableError, TraceableException } from './traceable.js';

/** How `trace` wraps a failure. */
export interface TraceOptions {
  /** What was being done. By default it is the failure's own message. */
  readonly message?: string | undefined;
  /** The wrapper's name. */
  readonly name?: string | undefined;
  /** Fields that travel with the wrapper. */
  readonly data?: object | undefined;
  /** Takes the stack at the call instead of at the failure, for work that nobody awaits. */
  readonly eager?: boolean | undefined;
}

/** Passes a success through, and wraps a failure in a Traceable whose stack names the callers. */
export function trace<T>(
  work: PromiseLike<T> | (() => PromiseLike<T>),
  messageOrOptions?: string | TraceOptions,
): Promise<T>;
/** Returns what a function returns, and wraps what it throws in a Traceable. */
export function trace<T>(work: () => T, messageOrOptions?: string | TraceOptions): T;
export function trace(work: unknown, messageOrOptions?: string | TraceOptions): unknown {
  const site = isObject(messageOrOptions) && messageOrOptions.eager && startStackAt(trace, Error());

  let outcome = work;
  if (typeof work === 'function') {
    try {
      outcome = (work as () => unknown)();
    } catch (cause) {
      throw startStackAt(trace, wrap(cause, messageOrOptions));
    }
  }
  if (!isThenable(outcome)) return outcome;

  // An error made in this handler gets the stack of whoever awaits the promise that it rejects.
  return Promise.resolve(outcome).then(undefined, function rethrow(cause: unknown): never {
    const wrapper = wrap(cause, messageOrOptions);
    if (!site) throw startStackAt(rethrow, wrapper);
    const header = Error.prototype.toString.call(wrapper);
    wrapper.stack = [header, ...stackLinesOf(site)].join('\n');
    throw wrapper;
  });
}

function wrap(cause: unknown, messageOrOptions: string | TraceOptions | undefined): Error {
  const { message, name, data }: TraceOptions =
    typeof messageOrOptions === 'string' ? { message: messageOrOptions } : (messageOrOptions ?? {});
  const isExpected = safely(() => cause instanceof TraceableException);
  const Wrapper = isExpected ? TraceableException : TraceableError;
  return new Wrapper(message ?? messageOf(toError(cause)), { cause, name, data });
}

function messageOf(cause: unknown): string {
  if (!isObject(cause) && typeof cause !== 'function') return String(cause);
  return getText(cause, 'message') || getText(cause, 'code') || 'The traced work failed';
}
