import { get, put } from '@causeline/core/base';

// A name that is taken gains an underscore.
const CONTEXT = /^context_*$/;

/** A masked copy as JSON, in the shape that pino gives an error, so that the app's log queries hold. */
export function serialize(copy: Error): Record<string, unknown> {
  const line = causesOf(copy);
  const json: Record<string, unknown> = {
    type: copy.constructor.name === 'Error' ? copy.name : copy.constructor.name,
    message: line.map(({ message }) => message).join(': '),
    stack: stackOf(copy),
  };
  const members = get(copy, 'errors');
  if (Array.isArray(members) && members.some(isRevived))
    json['aggregateErrors'] = members.map(serialize);
  for (const [key, value] of Object.entries(copy) as [string, unknown][]) {
    if (!Object.hasOwn(json, key)) put(json, key, isRevived(value) ? serialize(value) : value);
  }
  return json;
}

/** A copy's stack, followed by those of its causes, or of what was being handled. */
export function stackOf(copy: Error): string {
  const handled = contextsOf(copy).map(([, error]) => `\nwhile handling: ${stackOf(error)}`);
  const cause = isRevived(copy.cause) ? `\ncaused by: ${stackOf(copy.cause)}` : '';
  return [copy.stack, ...handled, cause].join('');
}

/** The errors that await traces saw being handled when this one was thrown, by their keys in a copy. */
export function contextsOf(copy: Error): [key: string, error: Error][] {
  return Object.getOwnPropertyNames(copy).flatMap((key) => {
    const value: unknown = CONTEXT.test(key) && Object.getOwnPropertyDescriptor(copy, key)?.value;
    return isRevived(value) ? [[key, value]] : [];
  });
}

/** A copy is a tree, so this ends. */
function causesOf(copy: Error): Error[] {
  return isRevived(copy.cause) ? [copy, ...causesOf(copy.cause)] : [copy];
}

/** Whatever else a copy holds is JSON. */
function isRevived(value: unknown): value is Error {
  return value instanceof Error;
}
