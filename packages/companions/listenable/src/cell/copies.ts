// Each notification of a collection copies it, so copies are weighed, in items of a list.

import { get } from '@causeline/core/base';

/** An entry of a map or a set takes about this many times the memory of an item of a list. */
const ENTRY_WEIGHT = 10;

const weights = /* @__PURE__ */ new WeakMap<object, number>();

export function noteCopy<Copy extends object>(copy: Copy): Copy {
  weights.set(copy, Number(get(copy, 'length') ?? Number(get(copy, 'size')) * ENTRY_WEIGHT));
  return copy;
}

/** It is 0 for any value but the copy of a collection. */
export function weightOf(value: unknown): number {
  return weights.get(value as object) ?? 0;
}

/** Only `() => …` provably cannot. A `length` of 0 is also that of `(...args) => …`. */
export function seesArguments(listener: object): boolean {
  return !/^(?:async\s*)?\(\)\s*=>/.test(Function.prototype.toString.call(listener));
}
