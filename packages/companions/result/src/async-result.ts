import { isThenable } from '@causeline/core/base';
import { type ValuesOf, failAll, gather } from './all.js';
import { after, failAt, ok } from './result.js';
import type { AnyResult, ErrorOf, Fail, Result, ValueOf } from './types.js';

type Eventually<T> = T | PromiseLike<T>;

/**
 * A result that is still to come. Await it for the `Result`. Its operators also take async functions.
 * It rejects only if one of those throws, which is a bug rather than a failure.
 */
export class AsyncResult<out T, out E = unknown> implements PromiseLike<Result<T, E>> {
  readonly #promise: Promise<Result<T, E>>;

  private constructor(promise: Promise<AnyResult>) {
    this.#promise = promise as Promise<Result<T, E>>;
  }

  /** Gives a result, or the promise of one, the async operators. */
  static from<R extends AnyResult>(result: Eventually<R>): AsyncResult<ValueOf<R>, ErrorOf<R>> {
    return new AsyncResult(Promise.resolve(result));
  }

  /** Waits for all the results, and gives every value or else every error. */
  static all<const Results extends readonly Eventually<AnyResult>[]>(
    results: Results,
  ): AsyncResult<ValuesOf<Results>, ErrorOf<Awaited<Results[number]>>[]> {
    const site = new Error();
    return new AsyncResult(
      Promise.all(results.map((result) => Promise.resolve<AnyResult>(result))).then(
        (settled) => gather(settled) ?? failAll(site, settled),
      ),
    );
  }

  then<A = Result<T, E>, B = never>(
    onSettled?: ((result: Result<T, E>) => Eventually<A>) | null,
    onRejected?: ((reason: unknown) => Eventually<B>) | null,
  ): Promise<A | B> {
    return this.#promise.then(onSettled, onRejected);
  }

  async *[Symbol.asyncIterator](): AsyncIterator<Fail<E>, T> {
    const result = await this.#promise;
    return result.ok ? result.value : ((yield result) as never);
  }

  /** Calls one of two functions, and resolves with what it returns. */
  fold<A, B>(
    onOk: (value: T) => Eventually<A>,
    onFail: (error: E) => Eventually<B>,
  ): Promise<A | B> {
    return this.then<A | B>((result) => (result.ok ? onOk(result.value) : onFail(result.error)));
  }

  /** Changes the value. */
  map<U>(change: (value: T) => Eventually<U>): AsyncResult<U, E> {
    return this.#onOk((value) => once(change(value), ok));
  }

  /** Pushes an error that is made from the present one. */
  mapError<const F>(change: (error: E) => Eventually<F>): AsyncResult<T, F> {
    const site = new Error();
    return this.#onFail((failure) =>
      once(change(failure.error), (error) =>
        Object.is(error, failure.error) ? failure : failAt(site, error, failure),
      ),
    );
  }

  /** Goes on from a value with a step that may fail. */
  flatMap<Next extends Eventually<AnyResult>>(
    next: (value: T) => Next,
  ): AsyncResult<ValueOf<Awaited<Next>>, E | ErrorOf<Awaited<Next>>> {
    return this.#onOk(next);
  }

  /** Goes on from a failure with a step that may fail. If it does, both failures are kept. */
  flatMapError<Next extends Eventually<AnyResult>>(
    next: (error: E) => Next,
  ): AsyncResult<T | ValueOf<Awaited<Next>>, ErrorOf<Awaited<Next>>> {
    return this.#onFail((failure) =>
      once<AnyResult>(next(failure.error), (result) => after(failure, result)),
    );
  }

  /** Turns a failure into a value. */
  recover<U>(rescue: (error: E) => Eventually<U>): AsyncResult<T | U, never> {
    return this.#onFail(({ error }) => once(rescue(error), ok));
  }

  /** Makes the value an error, or the error a value. */
  swap(): AsyncResult<E, T> {
    const site = new Error();
    return new AsyncResult(
      this.then((result) => (result.ok ? failAt(site, result.value) : ok(result.error))),
    );
  }

  /** Replaces the value with a constant. `push` does that for the error. */
  replace<U>(value: U): AsyncResult<U, E> {
    return this.#onOk(() => ok(value));
  }

  /** Puts an error on top of a failure, and keeps the layers below it. */
  push<const F>(error: F): AsyncResult<T, F> {
    // By the time the outcome is known the caller has returned, so its place is noted now.
    const site = new Error();
    return this.#onFail((failure) => failAt(site, error, failure));
  }

  /** Adds data to the top layer of a failure. */
  attach(data: unknown): AsyncResult<T, E> {
    return this.#onFail((failure) => failure.attach(data));
  }

  /** The value. A failure rejects, with an error that has every layer among its causes. */
  getOrThrow(): Promise<T> {
    return this.then((result) => result.getOrThrow());
  }

  /** The value, or null. */
  getOrNull(): Promise<T | null> {
    return this.getOrDefault(null);
  }

  /** The value, or one that is made from the error. */
  getOrElse<U>(rescue: (error: E) => Eventually<U>): Promise<T | U> {
    return this.fold((value) => value, rescue);
  }

  /** The value, or a constant. */
  getOrDefault<U>(fallback: U): Promise<T | U> {
    return this.getOrElse(() => fallback);
  }

  /** The error of the top layer, or null. */
  errorOrNull(): Promise<E | null> {
    return this.then((result) => result.errorOrNull());
  }

  #onOk<U, F>(step: (value: T) => Eventually<AnyResult>): AsyncResult<U, F> {
    return new AsyncResult(this.then((result) => (result.ok ? step(result.value) : result)));
  }

  #onFail<U, F>(step: (failure: Fail<E>) => Eventually<AnyResult>): AsyncResult<U, F> {
    return new AsyncResult(this.then((result) => (result.ok ? result : step(result))));
  }
}

/** Goes on with a value once it is there. One that is there already costs no further turn. */
function once<T>(value: Eventually<T>, next: (value: T) => AnyResult): Eventually<AnyResult> {
  return isThenable(value) ? Promise.resolve(value as PromiseLike<T>).then(next) : next(value);
}
