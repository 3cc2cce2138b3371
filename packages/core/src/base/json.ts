import { IS_PAGE } from './target.js';
import { isObject } from './inspect.js';

declare const TextEncoder: new () => { encode(text: string): Uint8Array };

/** Anything that survives `JSON.stringify` unchanged. */
export type Json = string | number | boolean | null | Json[] | JsonObject;

/** A JSON object. */
export interface JsonObject {
  [key: string]: Json;
}

/** The length of a text in UTF-8. */
export function byteLength(text: string): number {
  if (IS_PAGE) return new TextEncoder().encode(text).length;
  if (!/[^\0-\x7f]/.test(text)) return text.length;
  let bytes = 0;
  for (const character of text) {
    const point = character.codePointAt(0) ?? 0;
    bytes += point < 0x80 ? 1 : point < 0x800 ? 2 : point < 0x10000 ? 3 : 4;
  }
  return bytes;
}

/** The size of a value on the wire: its JSON, in UTF-8. */
export function jsonBytes(value: unknown): number {
  return byteLength(JSON.stringify(value));
}

/** About the length of plain data as JSON, without writing it. On the wire it is at most six times that. */
export function roughLength(value: unknown): number {
  if (IS_PAGE) return jsonBytes(value);
  if (typeof value === 'string') return value.length + 3;
  if (!isObject(value)) return 5;
  let length = 2;
  if (Array.isArray(value)) for (const item of value) length += roughLength(item);
  else for (const key in value) length += key.length + 3 + roughLength((value as JsonObject)[key]);
  return length;
}

/** Whether plain data takes more than `maxBytes` on the wire. Only what may come near is serialized. */
export function exceeds(value: unknown, maxBytes: number): boolean {
  return (IS_PAGE || roughLength(value) * 6 > maxBytes) && jsonBytes(value) > maxBytes;
}

/** Sets an own property. Plain assignment would let a key named `__proto__` swap the prototype. */
export function put(target: object, key: PropertyKey, value: unknown, enumerable = true): void {
  if (enumerable && !(key in Object.getPrototypeOf(target)))
    (target as Record<PropertyKey, unknown>)[key] = value;
  else
    Object.defineProperty(target, key, { value, enumerable, writable: true, configurable: true });
}

/** The same object without its undefined properties, which JSON would not keep. */
export function compact<T extends object>(fields: { [K in keyof T]: T[K] | undefined }): T {
  const kept: Partial<typeof fields> = {};
  for (const key in fields) if (fields[key] !== undefined) kept[key] = fields[key];
  return kept as T;
}
