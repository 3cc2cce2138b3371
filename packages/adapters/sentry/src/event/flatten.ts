import type { Json } from '@causeline/core';
import { type JsonObject, isObject, put } from '@causeline/core/base';

/**
 * Names each value by its path, as in `response.data.errors[0].message`, and keeps their order.
 * Sentry's issue page shows only the scalars at the top of `mechanism.data`.
 */
export function flatten(data: JsonObject): JsonObject {
  const flat: JsonObject = {};
  function add(path: string, value: Json): void {
    const entries = isObject(value) ? Object.entries(value) : [];
    if (entries.length === 0) put(flat, path, value);
    for (const [key, field] of entries)
      add(path + (Array.isArray(value) ? `[${key}]` : stepTo(key)), field);
  }
  for (const [key, value] of Object.entries(data)) add(key, value);
  return flat;
}

function stepTo(key: string): string {
  return /^[^.[\]]+$/.test(key) ? `.${key}` : `[${JSON.stringify(key)}]`;
}
