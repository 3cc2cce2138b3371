// Every log call comes through here, so a call with no error must allocate nothing and ask little.

import { isError } from '@causeline/core/base';
import { errorIn, isFailed } from './stand-in.js';

/** Deep enough for `{ results: [{ reason }] }`. */
const MAX_DEPTH = 3;

// A frame, or an error's title: Joi's errors have no frames.
const STACK = /\n[ \t]+at \S|^[\w$.]*(?:Error|Exception)(?:: |$)/;

type Fields = Readonly<Record<string, unknown>>;

/** The errors in a call's arguments and in their fields, or undefined if there is none. */
export function findErrors(values: readonly unknown[]): object[] | undefined {
  let found: object[] | undefined;
  try {
    for (const value of values) {
      if (typeof value !== 'object' || value === null) continue;
      found = isWholeError(value) ? add(found, value) : findBelow(value, 1, found);
    }
  } catch {
    // A getter has thrown. The logger will meet it too, and deal with it as it always does.
  }
  return found;
}

/** The same for the fields of one object, which may itself pass for an error. */
export function findInFields(fields: object): object[] | undefined {
  try {
    return findBelow(fields, 1, undefined);
  } catch {
    return undefined;
  }
}

/** An error of any realm, or a record of one. A field named `stack` may also name a deployment. */
export function isWholeError(value: object): boolean {
  return value instanceof Error || (hasStack(value) && isError(value));
}

/** Whether a value's `stack` is an error's. */
export function hasStack(value: object): boolean {
  const { stack } = value as Fields;
  return typeof stack === 'string' && STACK.test(stack);
}

function findBelow(owner: object, depth: number, before?: object[]): object[] | undefined {
  if (isFailed(owner)) return add(before, errorIn(owner));
  let found = before;
  if (Array.isArray(owner)) {
    for (const member of owner) found = findIn(member, '', depth, found);
  } else if (!ArrayBuffer.isView(owner)) {
    for (const key in owner) found = findIn((owner as Fields)[key], key, depth, found);
  }
  return found;
}

function findIn(
  value: unknown,
  key: string,
  depth: number,
  found?: object[],
): object[] | undefined {
  if (typeof value !== 'object' || value === null) return found;
  if (isWholeError(value) || isFailed(value)) return add(found, errorIn(value));
  // Some clients give their errors as plain records, as in `const { error } = await query()`.
  const isNamedError = depth === 1 && (key === 'err' || key === 'error');
  if (isNamedError && typeof (value as Fields)['message'] === 'string') return add(found, value);
  if (depth >= MAX_DEPTH) return found;
  if (isContainer(value)) return findBelow(value, depth + 1, found);
  // An instance may be a request or a socket, so only the fields of other libraries' results are read.
  const { error, err, reason } = value as Fields;
  return findIn(error ?? err ?? reason, '', MAX_DEPTH, found);
}

/** A list or an object literal, of any realm. */
export function isContainer(value: object): boolean {
  const prototype: unknown = Object.getPrototypeOf(value);
  return (
    prototype === Object.prototype ||
    prototype === null ||
    Array.isArray(value) ||
    Object.getPrototypeOf(prototype) === null
  );
}

function add(found: object[] | undefined, error: object): object[] {
  return found?.includes(error) ? found : [...(found ?? []), error];
}
