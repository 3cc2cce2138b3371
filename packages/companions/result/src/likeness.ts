import {
  get,
  getText,
  hasOwn,
  isError,
  isObject,
  isOpaque,
  put,
  safely,
} from '@causeline/core/base';
import { ownMessageOf, toError, typeOf } from '@causeline/core/for-companions';

/** The fields by which the members of a union of plain objects are commonly told apart. */
const TAGS = ['code', 'kind', 'type', '_tag', 'tag'];

/** A new error that reads like a value, and may be written to. Its stack is for the caller to set. */
export function likenessOf(value: unknown): Error {
  const likeness = new Error();
  // A value that refuses to be read gives a poorer likeness, and must not cost the other layers.
  safely(() => {
    if (isError(value)) copyError(value, likeness);
    else if (holdsErrors(value)) listMembers(value, likeness);
    else describeValue(value, likeness);
  });
  return likeness;
}

/** Whether a value is an array with an error or a failed result in it. */
export function holdsErrors(value: unknown): value is readonly unknown[] {
  return (
    safely(() => Array.isArray(value) && value.some((item) => isError(toError(item)))) === true
  );
}

/** Whether all that a value holds is in its properties. */
export function isRecord(value: unknown): value is object {
  return Object.prototype.toString.call(value) === '[object Object]';
}

/** A key, with as many underscores after it as it takes to overwrite nothing. */
export function freeKey(owner: object, key: string): string {
  return key in owner ? freeKey(owner, `${key}_`) : key;
}

function listMembers(members: readonly unknown[], error: Error): void {
  put(error, 'name', 'AggregateError', false);
  put(error, 'errors', members.map(toError), false);
}

/** The copy is of the same class, so `instanceof` and the error's fields work in a `catch`. */
function copyError(error: object, copy: Error): void {
  const seen = new Set<PropertyKey>(['stack', 'constructor']);
  for (let owner = error; !isRootPrototype(owner); owner = Object.getPrototypeOf(owner) as object) {
    const keys = owner === error ? Reflect.ownKeys(owner) : Object.getOwnPropertyNames(owner);
    for (const key of keys.filter((key) => !seen.has(key))) {
      seen.add(key);
      const { enumerable, value, get: getter } = Reflect.getOwnPropertyDescriptor(owner, key) ?? {};
      const isListed = owner === error && enumerable === true;
      // Getters and methods may use private fields, which only the original has.
      if (getter) forward(copy, key, error, isListed);
      else if (owner === error) put(copy, key, value, isListed);
      else if (typeof value === 'function') put(copy, key, value.bind(error), false);
    }
  }
  Object.setPrototypeOf(copy, Object.getPrototypeOf(error) as object | null);
}

/** `Object.prototype`, of any realm, or the end of a line that has none. */
function isRootPrototype(owner: object | null): boolean {
  return owner === null || hasOwn(owner, 'isPrototypeOf');
}

function forward(copy: Error, key: PropertyKey, original: object, enumerable: boolean): void {
  Object.defineProperty(copy, key, {
    get: () => get(original, key),
    set: (value: unknown) => {
      put(copy, key, value, enumerable);
    },
    enumerable,
    configurable: true,
  });
}

function describeValue(value: unknown, error: Error): void {
  const type = isObject(value) ? typeOf(value) : 'Object';
  const tag = TAGS.map((key) => getText(value, key)).find(Boolean);
  put(error, 'name', type === 'Object' ? 'Failure' : type, false);
  put(error, 'message', ownMessageOf(value) || (tag ?? ''), false);
  if (!isObject(value)) return;

  // Content goes into fields, never into the message, so that it is redacted by its keys.
  if (!isRecord(value) || isOpaque(value)) return put(error, 'value', value);
  for (const key of Object.keys(value)) {
    const field = get(value, key);
    if (key !== 'name' && key !== 'message' && key !== 'stack') put(error, key, field);
    else if (field !== error.name && field !== error.message) put(error, `${key}_`, field);
  }
}
