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

/** The key under which a subject keeps its reader. Another copy of Causeline has other readers, and its own key. */
export const READER: unique symbol = /* @__PURE__ */ Symbol();

/** A value that is being read. Several stages need its reader, which is looked for only once. */
export interface Subject {
  readonly value: unknown;
  /** An object that held the value, and may hold secrets too. */
  readonly carrier?: unknown;
  /** What the app has given with it on purpose, such as `data` and `tags`. */
  readonly given?: unknown;
  /** Null if it has none. */
  [READER]?: Reader | null | undefined;
}

/** The reader of a value's shape, if it has one. */
export function findReader(subject: Subject): Reader | undefined {
  if (subject[READER] === undefined) subject[READER] = match(subject.value) ?? null;
  return subject[READER] ?? undefined;
}

function match(value: unknown): Reader | undefined {
  return isObject(value) ? safely(() => readers.find((known) => known.matches(value))) : undefined;
}

/** Asks the reader of a value's shape. Gives undefined if it has none, or the value will not be read. */
export function ask<T>(
  subject: Subject,
  question: (reader: Reader, error: object) => T,
): T | undefined {
  const reader = findReader(subject);
  return reader && safely(() => question(reader, subject.value as object));
}
