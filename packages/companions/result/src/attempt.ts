import { isThenable } from '@causeline/core/base';
import { AsyncResult } from './async-result.js';
import { failAt, ok } from './result.js';
import type { Result } from './types.js';

/** Rules an overload out, unless a member of the union `T` is a promise. `any` does not count. */
type IfPromised<T> = T extends PromiseLike<unknown> ? (unknown extends T ? never : unknown) : never;

/**
 * Runs a function that can only throw, and gives its failure.
 *
 * - If a function throws before returning its promise, `attempt` gives a plain `Result`. Declare
 *   the function `async`, or await the outcome.
 * - `attempt` types a function that returns `any`, `unknown` or a type parameter as synchronous.
 */
export function attempt(work: () => never): Result<never>;
/** Turns a promise, or an async function, into a result. A rejection becomes a failure. */
export function attempt<T>(work: PromiseLike<T> | (() => PromiseLike<T>)): AsyncResult<T>;
/** Runs a function that may or may not return a promise. Await what it gives for the `Result`. */
export function attempt<T>(
  work: (() => T) & IfPromised<T>,
): Result<Awaited<T>> | AsyncResult<Awaited<T>>;
/** Runs a function. What it returns becomes a success, and what it throws a failure. */
export function attempt<T>(work: () => T): Result<T>;
export function attempt(work: unknown): unknown {
  let outcome = work;
  if (typeof work === 'function') {
    try {
      outcome = (work as () => unknown)();
    } catch (error) {
      return failAt(new Error(), error);
    }
  } else if (!isThenable(work)) {
    throw new TypeError(
      'Causeline attempt: pass a function or a promise, as in attempt(() => work()).',
    );
  }
  if (!isThenable(outcome)) return ok(outcome);

  // A driver's rejection often has no frame of the app, and by then the caller has returned.
  const site = new Error();
  return AsyncResult.from(Promise.resolve(outcome).then(ok, (error) => failAt(site, error)));
}
