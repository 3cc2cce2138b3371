import { get } from '@causeline/core/base';
import { AsyncResult } from './async-result.js';
import { after, isResult, ok } from './result.js';
import type { AnyResult, ErrorOf, Fail, Result, ValueOf } from './types.js';

type Returned<R> = R extends AnyResult ? ValueOf<R> : R;
type Failed<Y, R> = ErrorOf<Y | Extract<R, AnyResult>>;

/**
 * Runs a generator in which `yield* result` gives the value, or ends it with that failure.
 * The generator returns a result or a plain value.
 */
export function gen<Y extends Fail<unknown>, R>(
  body: () => Generator<Y, R>,
): Result<Returned<R>, Failed<Y, R>>;
/** Runs an async generator in which `yield*` takes a `Result` or an `AsyncResult`. */
export function gen<Y extends Fail<unknown>, R>(
  body: () => AsyncGenerator<Y, R>,
): AsyncResult<Returned<R>, Failed<Y, R>>;
export function gen(body: () => Generator | AsyncGenerator): unknown {
  const steps: unknown = typeof body === 'function' && body();
  if (get(steps, Symbol.asyncIterator)) return AsyncResult.from(runAsync(steps as AsyncGenerator));
  if (typeof get(steps, 'next') === 'function') return run(steps as Generator);
  throw new TypeError('Causeline gen: pass a generator function, as in gen(function* () { … }).');
}

// Only a failure is ever yielded. Returning into the generator runs its `finally` blocks, and a
// step in one of those may fail in turn.

function run(steps: Generator): AnyResult {
  let failure: AnyResult | undefined;
  let step = steps.next();
  while (!step.done) step = steps.return((failure = note(step.value, failure)));
  return conclude(step.value, failure);
}

async function runAsync(steps: AsyncGenerator): Promise<AnyResult> {
  let failure: AnyResult | undefined;
  let step = await steps.next();
  while (!step.done) step = await steps.return((failure = note(step.value, failure)));
  return conclude(step.value, failure);
}

function note(yielded: unknown, earlier: AnyResult | undefined): AnyResult {
  if (isResult(yielded) && !yielded.ok) return conclude(yielded, earlier);
  throw new TypeError('Causeline gen: write `yield* result`, with the star.', { cause: earlier });
}

function conclude(value: unknown, earlier: AnyResult | undefined): AnyResult {
  if (!isResult(value)) return ok(value);
  return earlier ? after(earlier, value) : value;
}
