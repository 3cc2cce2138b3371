import { markWrapper } from '@causeline/companions-base';
import { TraceableError } from '@causeline/core';
import { isObject, plural } from '@causeline/core/base';

/** How a service failed: the way from it to the one at fault, and what went wrong there. */
interface Fault {
  readonly path: readonly string[];
  readonly cause: unknown;
  /** Set when the locator itself found the fault, rather than a factory throwing. */
  readonly problem?: string;
  /** Set when the fault is only that an async singleton, this one, is not ready. */
  readonly unready?: object | undefined;
}

const faults = /* @__PURE__ */ new WeakMap<object, Fault>();

export function locatorError(message: string, more?: { cause: unknown }): Error {
  return new TraceableError(message, { name: 'LocatorError', ...more });
}

/** Why a service cannot be given. The factories that asked for it each add themselves to the path. */
export function refusal(label: string, reason: string, unready?: object): Error {
  const problem = `${label} ${reason}`;
  const error = locatorError(problem);
  faults.set(error, { path: [label], cause: error, problem, unready });
  return error;
}

/** `through` is for an async cycle, which a waiter may join at any point and so not see whole. */
export function cycle(label: string, through: readonly string[] = []): Error {
  const way = through.length > 0 ? `, through ${through.join(' -> ')}` : '';
  return refusal(
    label,
    `depends on itself${way}. Let one service of the cycle get the next only when it uses it.`,
  );
}

/** One error for the whole path, however many factories it has passed, with the cause as it was. */
export function creationError(label: string, thrown: unknown): Error {
  const inner = faultOf(thrown);
  const fault = { ...inner, path: [label, ...inner.path] };
  const reason = fault.problem ? `: ${fault.problem}` : '';
  const error = locatorError(`Could not create ${fault.path.join(' -> ')}${reason}`, {
    cause: fault.cause,
  });
  faults.set(error, fault);
  // The error of a dependency is left out of the chain, and still links all that it failed.
  return markWrapper(error, thrown);
}

/** Services that failed for one reason are told of once, by the longest path that leads to it. */
export function distinct(errors: readonly unknown[]): unknown[] {
  const byCause = new Map<unknown, unknown>();
  for (const error of errors) {
    const { cause, path } = faultOf(error);
    if (path.length >= faultOf(byCause.get(cause)).path.length) byCause.set(cause, error);
  }
  return [...byCause.values()];
}

/** Throws the one error, or one that holds them all. */
export function throwAny(errors: readonly unknown[], verb: string): void {
  if (errors.length === 0) return;
  if (errors.length === 1) throw errors[0];
  throw locatorError(`Could not ${verb} ${plural(errors.length, 'service')}`, {
    cause: new AggregateError(errors),
  });
}

export function faultOf(thrown: unknown): Fault {
  return (isObject(thrown) && faults.get(thrown)) || { path: [], cause: thrown };
}
