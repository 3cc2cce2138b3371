import { getText, isArray, isError, isObject, keysOf, ownValue } from '../base/inspect.js';
import { errorOf } from '../readers/result.js';

/** How many fields of an object are looked at. */
const MAX_FIELDS = 32;

/** The error that a value only carries: the one error among the fields of an object such as `{ error }`. */
export function carriedBy(value: unknown): object | undefined {
  if (!isObject(value) || isError(value) || isArray(value)) return undefined;
  const keys = keysOf(value);
  // With a message, or a cause beside other fields, it is a failure in its own right.
  if (getText(value, 'message') || (keys[1] && keys.includes('cause'))) return undefined;
  const candidates = keys.slice(0, MAX_FIELDS).map((key) => errorOf(ownValue(value, key)));
  const errors = new Set(candidates.filter(isError));
  return errors.size === 1 ? [...errors][0] : undefined;
}

/** The value that a chain starts with: the error that a value stands for or carries, or else the value. */
export function thrownOf(given: unknown): unknown {
  const value = errorOf(given);
  return carriedBy(value) ?? value;
}
