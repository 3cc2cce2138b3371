import {
  classOf,
  get,
  getText,
  indexesOf,
  isArray,
  isError,
  isObject,
  isOpaque,
  keysOf,
  safely,
  tagOf,
} from '../base/inspect.js';
import { type Json, type JsonObject, put } from '../base/json.js';
import { cut } from '../base/text.js';
import type { Redactor } from '../model/adapter.js';
import { TO_ERROR } from '../model/to-error.js';
import type { FieldRedactor, LearningRedactor } from '../redact/redactor.js';
import { MORE, fitData } from './fit-data.js';

const MAX_DEPTH = 3;

/** A reader's facts may go deeper: the reason is in `response.data.errors[0].message`. */
export const FACT_DEPTH = 6;

const MAX_BYTES = 2048;

// These three bound the work of reading. What they let through is then fitted to `MAX_BYTES`.
const MAX_ENTRIES = 64;
const MAX_CONTAINERS_A_LEVEL = 24;
const MAX_KEY = 128;

/** A property to read: where it is, under which name, and by which redactor if it has its own. */
export interface Field {
  readonly owner: unknown;
  readonly key: string;
  readonly redactor?: FieldRedactor | undefined;
}

/** Every own enumerable property of a value. */
export function fieldsOf(owner: unknown, redactor?: FieldRedactor): Field[] {
  const fields: Field[] = [];
  for (const key of keysOf(owner)) fields.push({ owner, key, redactor });
  return fields;
}

/** Copies fields into masked JSON of bounded size. Returns undefined if there is nothing to copy. */
export function readData(
  fields: readonly Field[],
  byDefault: Redactor,
  maxBytes = MAX_BYTES,
  maxDepth = MAX_DEPTH,
): JsonObject | undefined {
  if (fields.length === 0) return undefined;
  const open = new Set<unknown>([fields[0]?.owner]);
  const containersAt: number[] = [];

  function readObject(all: readonly Field[], depth: number, above: Redactor): JsonObject {
    const shown = all.slice(0, shownOf(all.length));
    const copy: JsonObject = {};
    for (const field of shown) {
      // What stands for an error, such as a command's outcome, is read as strictly as one.
      const strict = get(field.owner, TO_ERROR) ? (above as LearningRedactor).strict : undefined;
      const redactor = field.redactor ?? strict ?? above;
      const value = readField(field, depth, redactor);
      if (value !== undefined) put(copy, cut(field.key, MAX_KEY, redactor.text), value);
    }
    if (shown.length < all.length) copy[MORE] = `${all.length - shown.length} more`;
    return copy;
  }

  function readArray(array: unknown, depth: number, redactor: Redactor): Json[] {
    const length = Number(get(array, 'length'));
    const copy = indexesOf(array, shownOf(length)).map(
      (key) => readField({ owner: array, key }, depth, redactor) ?? null,
    );
    return copy.length < length ? [...copy, `${MORE} ${length - copy.length} more`] : copy;
  }

  function readField(
    { owner, key }: Field,
    depth: number,
    redactor: FieldRedactor,
  ): Json | undefined {
    try {
      const value = (owner as Record<string, unknown>)[key];
      const inner = redactor.within?.(key, owner) ?? redactor;
      return readValue(redactor.field(key, value, owner), depth, inner);
    } catch {
      return '[Unreadable]';
    }
  }

  function readValue(value: unknown, depth: number, redactor: Redactor): Json | undefined {
    if (value === undefined || value === null || typeof value === 'boolean') return value;
    if (typeof value === 'number' && Number.isFinite(value)) return value || 0;
    if (open.has(value)) return '[Circular]';
    const text = asText(value);
    if (text !== undefined) return cut(text, maxBytes, redactor.text);
    const opened = containersAt[depth] ?? 0;
    if (depth >= maxDepth || opened >= MAX_CONTAINERS_A_LEVEL || isOpaque(value)) {
      return `[${cut(classOf(value), MAX_KEY)}]`;
    }
    containersAt[depth] = opened + 1;
    open.add(value);
    const plain = asPlain(value);
    const copy = isArray(plain)
      ? readArray(plain, depth + 1, redactor)
      : readObject(fieldsOf(plain), depth + 1, redactor);
    open.delete(value);
    return copy;
  }

  const data = fitData(readObject(fields, 1, byDefault), maxBytes);
  return keysOf(data).length > 0 ? data : undefined;
}

/** The `MORE` mark counts as an entry, so that reading the copy again cuts nothing more. */
function shownOf(entries: number): number {
  return entries > MAX_ENTRIES ? MAX_ENTRIES - 1 : entries;
}

/** The text of a value that is best read as one. */
function asText(value: unknown): string | undefined {
  if (typeof value === 'function') return '[Function]';
  if (!isObject(value)) return String(value);
  if (isError(value)) return `${getText(value, 'name')}: ${getText(value, 'message')}`;
  const tag = tagOf(value);
  if (tag === 'Date') return safely(() => (value as Date).toISOString()) ?? 'Invalid Date';
  return /^(?:URL|URLSearchParams|RegExp|String)$/.test(tag) ? `${value as RegExp}` : undefined;
}

/** Collections, responses and events keep their content where `Object.keys` does not look. */
export function asPlain(value: unknown): unknown {
  const tag = tagOf(value);
  if (tag === 'Set') return [...(value as Set<unknown>)];
  if (tag === 'Map' || tag === 'Headers') return Object.fromEntries(value as Map<string, unknown>);
  if (tag !== 'Response' && tag !== 'Request') return value;
  return { method: get(value, 'method'), status: get(value, 'status'), url: get(value, 'url') };
}
