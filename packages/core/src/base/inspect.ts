// A thrown value may be anything, a revoked Proxy included. Nothing in this file throws or writes.

import { get, getText, isObject, safely } from './get.js';

export * from './get.js';

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof get(value, 'then') === 'function';
}

/** As `Object.hasOwn`, which is newer than the oldest browsers that are supported. */
export function hasOwn(value: unknown, key: PropertyKey): boolean {
  return safely(() => Object.prototype.hasOwnProperty.call(value, key)) === true;
}

/** An object's own enumerable keys. A buffer would have one for each byte, and is given none. */
export function keysOf(value: unknown): string[] {
  return (isObject(value) && !ArrayBuffer.isView(value) && safely(() => Object.keys(value))) || [];
}

/** The keys of an array's first `most` places. */
export function indexesOf(array: unknown, most: number): string[] {
  const indexes: string[] = [];
  while (indexes.length < Math.min(get(array, 'length') as number, most))
    indexes.push(`${indexes.length}`);
  return indexes;
}

/** The value of an own property. No getter is called. */
export function ownValue(owner: unknown, key: string): unknown {
  return safely(() => Object.getOwnPropertyDescriptor(owner, key))?.value;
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

/** A class has a read-only `prototype`. One compiled to a function counts if it extends Error. */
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
