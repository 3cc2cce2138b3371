import {
  indexesOf,
  isArray,
  isError,
  isObject,
  keysOf,
  ownValue,
  safely,
  tagOf,
} from '../base/inspect.js';

/** How many entries of each container are looked at. */
const MAX_ENTRIES = 32;

/**
 * The errors that lie one or two levels down in a field, each with its path: `data.value`,
 * `failures[0].reason`. Only plain objects and arrays are opened, and no getter is called.
 */
export function nestedErrors(field: unknown, path: string, levels = 2): [string, object][] {
  if (levels === 0 || !(isArray(field) || isPlain(field))) return [];
  const keys = isArray(field) ? indexesOf(field, MAX_ENTRIES) : keysOf(field).slice(0, MAX_ENTRIES);
  const found: [string, object][] = [];
  for (const key of keys) {
    const value = ownValue(field, key);
    if (!isObject(value)) continue;
    const below = isArray(field) ? `${path}[${key}]` : `${path}.${key}`;
    // A server's answer may have `message` and `stack` too, but it is JSON.
    if (isError(value) && !isPlain(value)) found.push([below, value]);
    else found.push(...nestedErrors(value, below, levels - 1));
  }
  return found;
}

/** An object literal or parsed JSON, of any realm. */
export function isPlain(value: unknown): value is object {
  if (!isObject(value) || tagOf(value) !== 'Object') return false;
  const prototype: unknown = safely(() => Object.getPrototypeOf(value));
  return !prototype || safely(() => Object.getPrototypeOf(prototype)) === null;
}
