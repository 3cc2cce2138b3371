/** A value or the reason that there is none. Test `ok` to tell which. */
export type Result<T, E = unknown> = Ok<T> | Fail<E>;

/** A result that holds a value. */
export interface Ok<T> extends Operators {
  readonly ok: true;
  readonly value: T;
  [Symbol.iterator](): Iterator<never, T>;
}

/** A result that holds a stack of errors. `capture` and `formatError` read all of its layers. */
export interface Fail<E> extends Operators {
  readonly ok: false;
  /** The error of the top layer. */
  readonly error: E;
  [Symbol.iterator](): Iterator<Fail<E>, never>;
}

/** The type of a result's value. */
export type ValueOf<R> = R extends { readonly ok: true; readonly value: infer T } ? T : never;

/** The type of a result's error. */
export type ErrorOf<R> = R extends { readonly ok: false; readonly error: infer E } ? E : never;

export type AnyResult = Result<unknown>;

// The operators take their types from `this`. That gives every member of a union the same
// signatures, so they can be called on what a function with several `return fail(…)` infers.
interface Operators {
  /** Calls one of two functions, and returns what it returns. */
  fold<R extends AnyResult, A, B>(
    this: R,
    onOk: (value: ValueOf<R>) => A,
    onFail: (error: ErrorOf<R>) => B,
  ): A | B;
  /** Changes the value. */
  map<R extends AnyResult, U>(this: R, change: (value: ValueOf<R>) => U): Result<U, ErrorOf<R>>;
  /** Pushes an error that is made from the present one. */
  mapError<R extends AnyResult, const F>(
    this: R,
    change: (error: ErrorOf<R>) => F,
  ): Result<ValueOf<R>, F>;
  /** Goes on from a value with a step that may fail. */
  flatMap<R extends AnyResult, Next extends AnyResult>(
    this: R,
    next: (value: ValueOf<R>) => Next,
  ): Result<ValueOf<Next>, ErrorOf<R> | ErrorOf<Next>>;
  /** Goes on from a failure with a step that may fail. If it does, both failures are kept. */
  flatMapError<R extends AnyResult, Next extends AnyResult>(
    this: R,
    next: (error: ErrorOf<R>) => Next,
  ): Result<ValueOf<R> | ValueOf<Next>, ErrorOf<Next>>;
  /** Turns a failure into a value. */
  recover<R extends AnyResult, U>(this: R, rescue: (error: ErrorOf<R>) => U): Ok<ValueOf<R> | U>;
  /** Makes the value an error, or the error a value. */
  swap<R extends AnyResult>(this: R): Result<ErrorOf<R>, ValueOf<R>>;
  /** Replaces the value with a constant. `push` does that for the error. */
  replace<R extends AnyResult, U>(this: R, value: U): Result<U, ErrorOf<R>>;
  /** Puts an error on top of a failure, and keeps the layers below it. */
  push<R extends AnyResult, const F>(this: R, error: F): Result<ValueOf<R>, F>;
  /** Adds data to the top layer of a failure. What is no record goes under the key `value`. */
  attach<R extends AnyResult>(this: R, data: unknown): R;
  /** The value. A failure is thrown, as an error that has every layer among its causes. */
  getOrThrow<R extends AnyResult>(this: R): ValueOf<R>;
  /** The value, or null. */
  getOrNull<R extends AnyResult>(this: R): ValueOf<R> | null;
  /** The value, or one that is made from the error. */
  getOrElse<R extends AnyResult, U>(this: R, rescue: (error: ErrorOf<R>) => U): ValueOf<R> | U;
  /** The value, or a constant. */
  getOrDefault<R extends AnyResult, U>(this: R, fallback: U): ValueOf<R> | U;
  /** The error of the top layer, or null. */
  errorOrNull<R extends AnyResult>(this: R): ErrorOf<R> | null;
}
