// How a value that is no error, such as a failed result, says which error it stands for.
// Core knows this protocol, and no package that uses it. The keys are shared between releases.

import { get, isArray, safely } from '../base/inspect.js';

/** The key of the method that gives the error. It must give the same object each time. */
export const TO_ERROR: unique symbol = /* @__PURE__ */ Symbol.for('causeline.toError');

/** The key under which an error made by `TO_ERROR` holds the app's own value, as `{ value }`. */
export const ORIGINAL: unique symbol = /* @__PURE__ */ Symbol.for('causeline.standsFor');

/** The key of the earlier errors that stood for the same failure, so that it is reported once. */
export const SUPERSEDES: unique symbol = /* @__PURE__ */ Symbol.for('causeline.retells');

/** The key under which Causeline's own wrapper lists what it wraps, down to the app's value. */
export const WRAPS: unique symbol = /* @__PURE__ */ Symbol.for('causeline.wraps');

/** The error that a value stands for, or else the value itself. */
export function toError(value: unknown): unknown {
  const method = get(value, TO_ERROR);
  return (typeof method === 'function' && safely((): unknown => method.call(value))) || value;
}

/** The app's own value behind an error that was made to show it, or else the value itself. */
export function originalOf(value: unknown): unknown {
  const held = get(value, ORIGINAL);
  return held ? get(held, 'value') : value;
}

/** An error, and each value that it only shows or wraps. They are all one failure. */
export function unwrap(error: unknown): unknown[] {
  const values = listedBy(error, WRAPS);
  const original = originalOf(error);
  return values.includes(original) ? values : [...values, original];
}

/** An error, and the values that it lists under a key. */
export function listedBy(error: unknown, key: symbol): unknown[] {
  const listed = get(error, key);
  return isArray(listed) ? [error, ...listed] : [error];
}
