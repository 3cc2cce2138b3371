import { isObject, safely } from '../base/inspect.js';
import { graphql } from './graphql.js';
import { http } from './http.js';
import type { Reader } from './reader.js';
import { rpc } from './rpc.js';
import { unsafeUnwrap } from './unsafe-unwrap.js';
import { validation } from './validation.js';

/** The first that matches reads an error, so a protocol comes before the HTTP that carries it. */
let readers: readonly Reader[] = [graphql, rpc, http, validation, unsafeUnwrap];

export function useReaders(others: readonly Reader[]): void {
  readers = others;
}

/** The reader of a value's shape, if it has one. */
export function findReader(value: unknown): Reader | undefined {
  if (!isObject(value)) return undefined;
  return safely(() => (isBare(value) ? undefined : readers.find((known) => known.matches(value))));
}

/** Most links are an `Error` that wraps another. With no field, it has nothing that a reader could know. */
function isBare(value: object): boolean {
  return (
    Object.getPrototypeOf(value) === Error.prototype &&
    Object.getOwnPropertyNames(value).every(
      (name) => name === 'stack' || name === 'message' || name === 'cause',
    )
  );
}

/** Asks the reader of a value's shape. Gives undefined if it has none, or the value will not be read. */
export function ask<T>(
  value: unknown,
  question: (reader: Reader, error: object) => T,
): T | undefined {
  const reader = findReader(value);
  return reader && safely(() => question(reader, value as object));
}
