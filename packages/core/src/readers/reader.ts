import { get, getText, hasOwn, isObject, keysOf, safely } from '../base/inspect.js';
import { put } from '../base/json.js';
import { memoize } from '../base/memoize.js';

/**
 * Picks what a report says of one shape of error. A reader knows a shape and never a package's
 * class, so one serves many libraries. It masks nothing itself: all that it gives is masked after.
 */
export interface Reader {
  matches(error: object): boolean;
  /** The fields to send, the most useful first. No other field is sent. */
  facts(error: object): Facts;
  /** What tells two such failures apart, beyond their type, code, frames and wording. */
  identity(error: object): readonly unknown[];
  /** What was sent or given. Each text in it is masked where the error's message or any field repeats it. */
  inputs?(error: object): unknown;
  /**
   * Values that may be secrets though no name says so. They are masked wherever the report repeats them,
   * unless the app gives them too. One that is surely a secret goes under a secret's name.
   */
  secrets?(error: object): unknown;
  /** Texts of names, such as a statement. An input that is also a word of these stays readable. */
  names?(error: object): readonly unknown[];
  /** A message in place of the error's own, where that hides what went wrong or quotes the input. */
  message?(error: object, own: string): string | undefined;
  type?(error: object): string | undefined;
  /** Whether the facts cover the errors in its fields, which are then no links. */
  readonly coversNested?: true;
}

/** Fields that a reader has chosen. They are not withheld for their names, as an unknown `body` is. */
export class Facts {
  [key: string]: unknown;
}

/** Joins fields, without those that are undefined. The first of each name wins. */
export function facts(...sources: readonly (object | undefined)[]): Facts {
  const joined = new Facts();
  for (const source of sources) {
    for (const key of keysOf(source)) {
      const value = get(source, key);
      const isEmpty = value === undefined || (value instanceof Facts && keysOf(value).length === 0);
      if (!isEmpty && !hasOwn(joined, key)) put(joined, key, value);
    }
  }
  return joined;
}

/** The named fields of a value, as far as they hold a text, a number or a boolean. */
export function pick(owner: unknown, names: string): Facts {
  const picked = new Facts();
  for (const name of pathsIn(names)) {
    const value = scalar(get(owner, name));
    if (value !== undefined) put(picked, name, value);
  }
  return picked;
}

export function scalar(value: unknown): string | number | boolean | undefined {
  return typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean'
    ? value
    : undefined;
}

// Every error is tried against every reader, and splitting their paths anew would be most of that work.
const keysIn = /* @__PURE__ */ memoize((path) => path.split('.'));
const pathsIn = /* @__PURE__ */ memoize((paths) => paths.split(' '));

/** The value at a path such as `response.status`. */
export function at(owner: unknown, path: string): unknown {
  let value = owner;
  if (value !== undefined) for (const key of keysIn(path)) value = get(value, key);
  return value;
}

/** The first text that is not empty at one of these paths. */
export function textAt(owner: unknown, paths: string): string | undefined {
  for (const path of pathsIn(paths)) {
    const found = at(owner, path);
    if (typeof found === 'string' && found) return found;
  }
  return undefined;
}

const MAX_JSON = 65_536;

/** The object or array that a text holds as JSON, or else the value itself. */
export function parsed(value: unknown): unknown {
  if (typeof value !== 'string' || value.length > MAX_JSON || !/^\s*[[{]/.test(value)) return value;
  return safely((): unknown => JSON.parse(value)) ?? value;
}

// orderId, decline_code, errorType
const LABEL = /(?:^|_|[a-z](?=[A-Z]))(?:[iI][dD]|[cC]ode|[tT]ype|[kK]ind|[sS]tatus|[tT]ag)$/;

/** An error's numbers, booleans, ids and codes. They cannot hold a body, and the app may have added some. */
export function labelsOf(error: object): Facts {
  const isLabel = (key: string): boolean => {
    const text = getText(error, key);
    return text === undefined
      ? !isObject(get(error, key))
      : LABEL.test(key) && /^[\w.:/-]{1,64}$/.test(text);
  };
  return pick(error, keysOf(error).slice(0, 64).filter(isLabel).join(' '));
}
