import { isClass, safely } from '../base/inspect.js';
import { rootOf } from '../model/link.js';
import { originalOf } from '../model/to-error.js';
import { walk } from './walk.js';

/** The value at the bottom of a chain, but for a plain object under an error. For an aggregate, that is the bottom of its first member. */
export function rootCause(value: unknown): unknown {
  return originalOf(rootOf(walk(value, { recordsAsData: true })).value);
}

/** The outermost value of a chain, the given one included, that is an instance of a class. */
export function findCause<T>(
  value: unknown,
  type: abstract new (...args: never[]) => T,
): T | undefined;
/** The outermost value of a chain, the given one included, that passes a type guard. */
export function findCause<T>(value: unknown, guard: (cause: unknown) => cause is T): T | undefined;
/** The outermost value of a chain, the given one included, that passes a test. */
export function findCause(value: unknown, test: (cause: unknown) => boolean): unknown;
export function findCause(value: unknown, match: unknown): unknown {
  if (typeof match !== 'function') {
    throw new TypeError('findCause: pass a class or a predicate as the second argument.');
  }
  const test = isClass(match)
    ? (cause: unknown): unknown => safely(() => cause instanceof match)
    : (match as (cause: unknown) => unknown);
  return walk(value)
    .map((node) => originalOf(node.value))
    .find((cause) => test(cause));
}
