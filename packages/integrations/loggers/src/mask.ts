import type { Redactor } from '@causeline/core';
import { get, isObject, isOpaque, put, safely } from '@causeline/core/base';
import { isContainer } from './find.js';

/** What lies deeper is not read, and so cannot be written. */
const MAX_DEPTH = 32;

/** Masks a value as JSON would show it. With a key, its name counts too. */
export type Mask = (value: unknown, key?: string, owner?: unknown) => unknown;

/**
 * Unlike a report's data, a line's fields are not cut, and what holds no secret stays the same
 * object, for the app's formats to know. `replace` may give what stands for an object.
 */
export function createMask(redactor: Redactor, replace: (value: object) => unknown): Mask {
  const done = new Map<object, unknown>();

  function maskValue(value: unknown, depth: number): unknown {
    if (typeof value === 'string') return redactor.text(value);
    if (!isObject(value)) return value;
    if (done.has(value)) return done.get(value);
    if (depth > MAX_DEPTH) return '[Object]';
    done.set(value, '[Circular]');
    const masked = safely(() => replace(value) ?? maskObject(value, depth + 1)) ?? '[Unreadable]';
    done.set(value, masked);
    return masked;
  }

  function maskObject(value: object, depth: number): unknown {
    // A request or a socket is for the app's serializers.
    if (isOpaque(value) && !isContainer(value)) return value;
    const toJSON = get(value, 'toJSON');
    const shown: unknown = typeof toJSON === 'function' ? toJSON.call(value) : value;
    const masked = isObject(shown) ? maskFields(shown, depth) : maskValue(shown, depth);
    return masked === shown ? value : masked;
  }

  function maskFields(fields: object, depth: number): object {
    const copy = Array.isArray(fields) ? [] : {};
    let isSame = true;
    for (const [key, value] of Object.entries(fields) as [string, unknown][]) {
      const name = Array.isArray(fields) ? key : redactor.text(key);
      const masked = maskValue(redactor.field(key, value, fields), depth);
      isSame &&= name === key && Object.is(masked, value);
      put(copy, name, masked);
    }
    return isSame ? fields : copy;
  }

  return (value, key, owner) =>
    maskValue(key === undefined ? value : redactor.field(key, value, owner), 0);
}
