// A thrown value may be anything, a revoked Proxy included. Nothing in this file throws or writes.

/** The result of `read`, or undefined if it throws. */
export function safely<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

export function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof get(value, 'then') === 'function';
}

/** A property of anything, or undefined if it cannot be read. */
export function get(value: unknown, key: PropertyKey): unknown {
  try {
    return (value as Record<PropertyKey, unknown> | undefined)?.[key];
  } catch {
    return undefined;
  }
}

/** A property of anything, if it is a string. */
export function getText(value: unknown, key: PropertyKey): string | undefined {
  const found = get(value, key);
  return typeof found === 'string' ? found : undefined;
}

/** As `Object.hasOwn`, which is newer than the oldest browsers that are supported. */
export function hasOwn(value: unknown, key: PropertyKey): boolean {
  return safely(() => Object.prototype.hasOwnProperty.call(value, key)) === true;
}

/** An object's own enumerable keys. A buffer would have one for each byte, and is given none. */
export function keysOf(value: unknown): string[] {
  return (isObject(value) && !ArrayBuffer.isView(value) && safely(() => Object.keys(value))) || [];
}

export function isArray(value: unknown): value is readonly unknown[] {
  return isObject(value) && safely(() => Array.isArray(value)) === true;
}

/** The engine's name for a kind of object, such as `Error` or `Uint8Array`. It holds across realms. */
export function tagOf(value: unknown): string {
  return safely(() => Object.prototype.toString.call(value).slice(8, -1)) ?? 'Object';
}

export function classOf(value: unknown): string {
  return getText(get(value, 'constructor'), 'name') || tagOf(value);
}

/** Knows an error by its shape, since `instanceof` fails for one from another realm. */
export function isError(value: unknown): value is object {
  if (!isObject(value)) return false;
  const tag = tagOf(value);
  if (tag === 'Error' || tag === 'DOMException') return true;
  return getText(value, 'message') !== undefined && safely(() => 'stack' in value) === true;
}

/** Only a class has a fixed `prototype`. A constructor compiled to a plain function is known by its kin. */
export function isClass(callable: object): boolean {
  const prototype = Object.getOwnPropertyDescriptor(callable, 'prototype');
  if (!prototype) return false;
  return !prototype.writable || prototype.value instanceof Error || isError(prototype.value);
}

/** A larger Map or Set is only named. */
const MAX_COLLECTION = 1000;

/** Sockets, streams, buffers, DOM nodes and the global object: large, live, and full of secrets. */
export function isOpaque(value: unknown): boolean {
  return (
    value === globalThis ||
    (/^(?:Map|Set)$/.test(tagOf(value)) && Number(get(value, 'size')) > MAX_COLLECTION) ||
    // A record may have a field of that name. A buffer inherits it.
    (typeof get(value, 'byteLength') === 'number' && !hasOwn(value, 'byteLength')) ||
    typeof get(value, 'nodeType') === 'number' ||
    ['pipe', 'getReader', 'emit', 'dispatchEvent', 'then'].some(
      (method) => typeof get(value, method) === 'function',
    )
  );
}
