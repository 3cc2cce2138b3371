// Each notification of a collection copies it, so counting steps bounds neither the time nor the
// memory of a loop. Copies are weighed as well, in items of a list.

import { get } from '@causeline/core/base';

/** An entry of a map or a set takes about this many times as long to copy as an item of a list. */
const ENTRY_WEIGHT = 10;

/** How much copying counts as one step of a loop. */
const WEIGHT_PER_STEP = 2500;

/** However large a collection is, its listeners may take a hundredth of the usual steps. */
export const MAX_STEPS_AT_ONCE = 100;

const weights = /* @__PURE__ */ new WeakMap<object, number>();
let total = 0;

/** Takes down a new copy of a collection, given the weight of the one before, and gives its weight. */
export function noteCopy(copy: object, previous: number): number {
  const weight = Number(get(copy, 'length') ?? Number(get(copy, 'size')) * ENTRY_WEIGHT);
  weights.set(copy, weight);
  // Shrinking comes to an end by itself, so a listener may empty a queue of any size.
  if (weight >= previous) total += weight;
  return weight;
}

/** It is 0 for any value but the copy of a collection. */
export function weightOf(value: unknown): number {
  return weights.get(value as object) ?? 0;
}

/** The weight of all copies so far. It is global, since a loop may pass through many listenables. */
export function copied(): number {
  return total;
}

/** How many steps one step counts for, given what `copied` was before it. */
export function stepsSince(before: number): number {
  return Math.min(Math.max((total - before) / WEIGHT_PER_STEP, 1), MAX_STEPS_AT_ONCE);
}
