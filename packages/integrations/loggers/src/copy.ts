// A logger is given a masked copy in place of each error, so that no serializer, format or transport
// can write more than the report holds.

import { type Link, deserializeError } from '@causeline/core';
import { get, isError, put } from '@causeline/core/base';
import { TO_ERROR } from '@causeline/core/for-integrations';
import type { Mask } from './mask.js';
import { contextsOf, serialize } from './serialize.js';
import { errorIn, isFailed } from './stand-in.js';

const INSPECT = /* @__PURE__ */ Symbol.for('nodejs.util.inspect.custom');

const copies = /* @__PURE__ */ new WeakSet<object>();

export function isCopy(value: unknown): boolean {
  return copies.has(value as object);
}

/** The JSON of an error's copy, or undefined for any other value. */
export function jsonOf(value: unknown): object | undefined {
  return isCopy(value) && isError(value) ? serialize(value as Error) : undefined;
}

/** An error of the same class whose message, stack, fields and causes are those of its masked links. */
export function copyOf(error: object, links: readonly [Link, ...Link[]], mask: Mask): object {
  const [{ message, data }] = links;
  const copy = isError(error) ? revive(error, links, mask) : { message, ...data };
  // If the copy is captured in turn, as by a transport, it is the same failure.
  put(copy, TO_ERROR, () => error, false);
  copies.add(copy);
  return copy;
}

/**
 * A stand-in keeps its shape, for the app's formats and `redact` paths. Its fields are masked as an
 * error's own, which withholds a command's arguments, and its `error` gains the layers below.
 */
export function copyOfStandIn(standIn: object, mask: Mask): object {
  const isLayered = isFailed(standIn) && isError(standIn.error);
  const copy = mask({ ...standIn, ...(isLayered && { error: errorIn(standIn) }) }) as object;
  copies.add(copy);
  return copy;
}

function revive(error: object, links: readonly [Link, ...Link[]], mask: Mask): Error {
  const copy = withoutStacks(() =>
    deserializeError({ format: 'causeline.error', version: 1, links }),
  );
  const record = links[0].data?.['cause'];
  if (record && !('cause' in copy)) put(copy, 'cause', record);
  if (Object.keys(error).includes('name')) put(copy, 'name', copy.name);
  // What was being handled is no field of the error, and must not become one of the line.
  for (const [key, handled] of contextsOf(copy))
    if (!isError(get(error, key))) put(copy, key, handled, false);
  put(copy, 'toJSON', () => serialize(copy), false);
  put(copy, INSPECT, undefined, false);
  // Serializers follow these two by themselves.
  for (const key of ['cause', 'errors']) if (!(key in copy)) put(copy, key, undefined, false);

  const owners = ownersOf(error);
  for (const owner of owners) {
    for (const key of Object.getOwnPropertyNames(owner)) {
      if (!Object.hasOwn(copy, key) && key !== 'constructor') forward(copy, error, key, mask);
    }
  }
  if (owners.length > 1) Object.setPrototypeOf(copy, owners[1] ?? null);
  return copy;
}

/** A copy's stack is written from its link, so the engine's own would be taken for nothing. */
function withoutStacks<T>(make: () => T): T {
  const limit = get(Error, 'stackTraceLimit');
  const isSet = limit !== undefined && Reflect.set(Error, 'stackTraceLimit', 0);
  try {
    return make();
  } finally {
    if (isSet) Reflect.set(Error, 'stackTraceLimit', limit);
  }
}

/** An error and its prototypes, short of `Object`'s. */
function ownersOf(error: object): object[] {
  const owners: object[] = [];
  for (let at = error; Object.getPrototypeOf(at); at = Object.getPrototypeOf(at) as object)
    owners.push(at);
  return owners;
}

/**
 * What the links leave out is not listed, but a serializer that asks for it by name gets it masked.
 * Methods and getters run on the error itself, since they may use its private fields.
 */
function forward(copy: Error, error: object, key: string, mask: Mask): void {
  if (key === 'toString') return;
  Object.defineProperty(copy, key, {
    configurable: true,
    get() {
      const value = get(error, key);
      if (typeof value !== 'function') return mask(value, key, error);
      return (...args: unknown[]) => mask(Reflect.apply(value, error, args));
    },
    set(value: unknown) {
      Object.defineProperty(copy, key, { value, enumerable: true, writable: true });
    },
  });
}
