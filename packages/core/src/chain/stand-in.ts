import { get, safely } from '../inspect.js';

/**
 * The key of a method by which a value that is no error, such as a failed result, gives the error
 * that stands for it. It lets core read such values without importing their packages.
 */
export const TO_ERROR: unique symbol = /* @__PURE__ */ Symbol.for('causeline.toError');

/** The key under which an error that was made to show another value holds `{ value }`. */
export const STANDS_FOR: unique symbol = /* @__PURE__ */ Symbol.for('causeline.standsFor');

/** The key under which an error lists the causes that only came before it, and do not explain it. */
export const FOLLOWS: unique symbol = /* @__PURE__ */ Symbol.for('causeline.follows');

/** The key under which an error lists those that showed the same failure with less data. */
export const RETELLS: unique symbol = /* @__PURE__ */ Symbol.for('causeline.retells');

/** The key under which a deserialized error keeps what its link said of the original. */
export const ORIGINAL_LINK: unique symbol = /* @__PURE__ */ Symbol.for('causeline.link');

/** The error that stands for a value, or else the value itself. */
export function standIn(value: unknown): unknown {
  const toError = get(value, TO_ERROR);
  return (typeof toError === 'function' && safely((): unknown => toError.call(value))) || value;
}

/** The app's own value behind an error that was made to show it, or else the value itself. */
export function originalOf(value: unknown): unknown {
  const held = get(value, STANDS_FOR);
  return held ? get(held, 'value') : value;
}
