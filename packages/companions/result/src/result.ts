import { get } from '@causeline/core/base';
import { TO_ERROR } from '@causeline/core/for-companions';
import { type Layer, errorOf } from './layer.js';
import { isRecord } from './likeness.js';
import type { AnyResult, Fail, Ok } from './types.js';

/** Registered, so that one copy of this package knows the results of another. */
const RESULT: unique symbol = /* @__PURE__ */ Symbol.for('causeline.result');

type Step<Out = unknown> = (input: unknown) => Out;

// The two classes are the behaviour only. What a caller sees of them is declared in types.ts.

class Succeeded {
  declare readonly ok: true;
  declare readonly value: unknown;

  constructor(value: unknown) {
    this.ok = true;
    this.value = value;
  }

  get [RESULT](): true {
    return true;
  }

  [Symbol.iterator](): Iterator<never> {
    return { next: () => ({ done: true, value: this.value }) };
  }

  fold(onOk: Step): unknown {
    return onOk(this.value);
  }
  map(change: Step): AnyResult {
    // Through `ok`, V8 spares a pipeline its intermediate results. With `new` here, it does not.
    return ok(change(this.value));
  }
  mapError(): this {
    return this;
  }
  flatMap(next: Step): unknown {
    return next(this.value);
  }
  flatMapError(): this {
    return this;
  }
  recover(): this {
    return this;
  }
  swap(): AnyResult {
    return failAt(new Error(), this.value);
  }
  replace(value: unknown): Succeeded {
    return new Succeeded(value);
  }
  push(): this {
    return this;
  }
  attach(): this {
    return this;
  }
  getOrThrow(): unknown {
    return this.value;
  }
  getOrNull(): unknown {
    return this.value;
  }
  getOrElse(): unknown {
    return this.value;
  }
  getOrDefault(): unknown {
    return this.value;
  }
  errorOrNull(): null {
    return null;
  }
}

class Failed {
  readonly ok = false;
  readonly error: unknown;
  readonly #top: Layer;

  constructor(error: unknown, top: Layer) {
    this.error = error;
    this.#top = top;
  }

  /** A failure from another copy of this package counts as one layer, which shows all of it. */
  static topOf(failure: object): Layer {
    return #top in failure ? failure.#top : { subject: failure };
  }

  get [RESULT](): true {
    return true;
  }

  [TO_ERROR](): object {
    return errorOf(this.#top);
  }

  *[Symbol.iterator](): Iterator<this> {
    yield this;
  }

  fold(_: Step, onFail: Step): unknown {
    return onFail(this.error);
  }
  map(): this {
    return this;
  }
  mapError(change: Step): object {
    const error = change(this.error);
    return Object.is(error, this.error) ? this : failAt(new Error(), error, this);
  }
  flatMap(): this {
    return this;
  }
  flatMapError(next: Step<AnyResult>): AnyResult {
    return after(this, next(this.error));
  }
  recover(rescue: Step): Succeeded {
    return new Succeeded(rescue(this.error));
  }
  swap(): Succeeded {
    return new Succeeded(this.error);
  }
  replace(): this {
    return this;
  }
  push(error: unknown): AnyResult {
    return failAt(new Error(), error, this);
  }
  attach(data: unknown): Failed {
    // What stands for an error, such as a command's outcome, is kept whole.
    const isFields = isRecord(data) && !isResult(data) && !get(data, TO_ERROR);
    const plainer = this.#top;
    return new Failed(this.error, {
      ...plainer,
      plainer,
      data: isFields ? { ...data } : { value: data },
    });
  }
  getOrThrow(): never {
    throw errorOf(this.#top);
  }
  getOrNull(): null {
    return null;
  }
  getOrElse(rescue: Step): unknown {
    return rescue(this.error);
  }
  getOrDefault(fallback: unknown): unknown {
    return fallback;
  }
  errorOrNull(): unknown {
    return this.error;
  }
}

/** A success with no value. */
export function ok(): Ok<void>;
/** A success. */
export function ok<T>(value: T): Ok<T>;
export function ok(value?: unknown): unknown {
  return new Succeeded(value);
}

/**
 * A failure. The error may be any value, and the failure remembers where it was made.
 *
 * Data that is attached overwrites nothing:
 * - A key that you attach twice lists both values: `{ id: ['a', 'b'] }`.
 * - A key that the error already has goes under `attached`. So does everything, if an error other
 *   than a Traceable has its own `data`.
 * - An attached error or failure becomes a link under its key, with an underscore added if the key
 *   is taken. One nested deeper shows only its name and message.
 *
 * In a report:
 * - An error shows its own fields and frames, followed by the layer's frames if it was made
 *   elsewhere, and then by any await traces. In an upper layer, its own cause appears as
 *   `ownCause`.
 * - A primitive reads `Failure: NOT_FOUND`.
 * - A plain object is titled by its `message`, `code`, `kind`, `type`, `_tag` or `tag`.
 * - An array of errors is an `AggregateError`.
 *
 * With await traces, only the lowest layer has the error that was being handled.
 */
export function fail<const E>(error: E): Fail<E> {
  return failAt(new Error(), error);
}

/** Whether a value is a result, whichever copy of Causeline made it. */
export function isResult(value: unknown): value is AnyResult {
  return get(value, RESULT) === true;
}

export function failWith<E>(error: E, top: Layer): Fail<E> {
  return new Failed(error, top) as unknown as Fail<E>;
}

/** `site` must be made in the very function that the app called. */
export function failAt<E>(site: Error, error: E, below?: object): Fail<E> {
  return failWith(error, { subject: error, site, below: below && Failed.topOf(below) });
}

/** The outcome of a step that was taken because of a failure. If it failed too, it holds both. */
export function after(failure: object, next: AnyResult): AnyResult {
  if (next === failure || !isResult(next) || next.ok) return next;
  return failWith(next.error, { subject: next, below: Failed.topOf(failure), isSequel: true });
}
