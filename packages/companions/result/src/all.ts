import { TO_ERROR, toError } from '@causeline/core/for-companions';
import { failWith, isResult, ok } from './result.js';
import type { AnyResult, ErrorOf, Result, ValueOf } from './types.js';

export type ValuesOf<Results> = { -readonly [K in keyof Results]: ValueOf<Awaited<Results[K]>> };

/** Every value, in order, or else every error. A report shows each failure with all its layers. */
export function all<const Results extends readonly AnyResult[]>(
  results: Results,
): Result<ValuesOf<Results>, ErrorOf<Results[number]>[]>;
export function all(results: readonly AnyResult[]): AnyResult {
  return gather(results) ?? failAll(new Error(), results);
}

/** The values, if no result has failed. */
export function gather(results: readonly AnyResult[]): AnyResult | undefined {
  if (!Array.isArray(results as unknown) || !results.every(isResult)) {
    throw new TypeError(
      'Causeline all: pass an array of results. For results that are still to come, use AsyncResult.all.',
    );
  }
  return results.every((result) => result.ok) ? ok(results.map(({ value }) => value)) : undefined;
}

export function failAll(site: Error, results: readonly AnyResult[]): AnyResult {
  const failures = results.filter((result) => !result.ok);
  const message = `${failures.length} of ${results.length} results failed`;
  // Made only on demand, as it reads the stack of every member. It gets the layer's frames.
  const aggregate = (): Error =>
    Object.assign(new AggregateError(failures.map(toError), message), { stack: '' });
  return failWith(
    failures.map(({ error }) => error),
    { subject: { [TO_ERROR]: aggregate }, site },
  );
}
