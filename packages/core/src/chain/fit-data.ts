import { isObject } from '../base/inspect.js';
import { type Json, type JsonObject, exceeds, jsonBytes, put } from '../base/json.js';
import { cut } from '../base/text.js';

/** The key, or in an array the first character, of the mark for entries that were left out. */
export const MORE = '…';

/** A text that is longer waits until everything shorter has found room. */
const SHORT_TEXT = 128;

/** What is set aside in each container for its mark. */
export const MARK_BYTES = 24;

type Container = Json[] | JsonObject;

interface Entry {
  readonly parent: Container;
  readonly key: string;
  readonly value: Json;
}

/**
 * Shrinks data to `maxBytes` of JSON. Short scalars near the top are kept first, since those are
 * the codes and statuses; long texts share what is left.
 */
export function fitData(data: JsonObject, maxBytes: number): JsonObject {
  if (!exceeds(data, maxBytes)) return data;
  const kept = new Map<Container, Map<string, Json>>([[data, new Map()]]);
  let room = maxBytes - MARK_BYTES;

  function keep({ parent, key }: Entry, value: Json): boolean {
    const cost = jsonBytes(key) + 2 + (isObject(value) ? MARK_BYTES : jsonBytes(value));
    if (cost > room) return false;
    room -= cost;
    kept.get(parent)?.set(key, value);
    if (isObject(value)) kept.set(value, new Map());
    return true;
  }

  const long: Entry[] = [];
  // A map is iterated in order of insertion, and grows as it goes: level by level.
  for (const parent of kept.keys()) {
    const entries = Object.entries(parent).map(([key, value]) => ({ parent, key, value }));
    entries.sort((a, b) => Number(isObject(a.value)) - Number(isObject(b.value)));
    for (const entry of entries) {
      const isLong = typeof entry.value === 'string' && entry.value.length > SHORT_TEXT;
      if (keep(entry, isLong ? cut(entry.value as string, SHORT_TEXT) : entry.value) && isLong) {
        long.push(entry);
      }
    }
  }

  long.forEach((entry, index) => {
    const text = entry.value as string;
    const start = cut(text, SHORT_TEXT);
    const share = Math.floor(room / (long.length - index));
    let longer = cut(text, SHORT_TEXT + share);
    // Quotes and accents take more than a byte each.
    for (let extra = share; jsonBytes(longer) - jsonBytes(start) > share;) {
      longer = cut(text, SHORT_TEXT + (extra = Math.floor(extra * 0.75)));
    }
    room -= jsonBytes(longer) - jsonBytes(start);
    kept.get(entry.parent)?.set(entry.key, longer);
  });

  function rebuild(source: Json): Json {
    if (!isObject(source)) return source;
    const chosen = kept.get(source) ?? new Map<string, Json>();
    const keys = Object.keys(source);
    const copy: JsonObject = {};
    for (const key of keys) if (chosen.has(key)) put(copy, key, rebuild(chosen.get(key) ?? null));
    const more = keys.length > chosen.size ? `${keys.length - chosen.size} more` : undefined;
    if (Array.isArray(source))
      return [...Object.values(copy), ...(more ? [`${MORE} ${more}`] : [])];
    return more ? { ...copy, [MORE]: more } : copy;
  }
  return rebuild(data) as JsonObject;
}
