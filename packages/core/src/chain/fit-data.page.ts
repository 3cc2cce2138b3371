import { isObject } from '../base/inspect.js';
import { type Json, type JsonObject, exceeds, jsonBytes, put } from '../base/json.js';
import { cut } from '../base/text.js';
import { MARK_BYTES, MORE } from './fit-data.js';

export { MARK_BYTES, MORE };

/** Keeps the smallest fields first, since those are the codes and statuses, and cuts the first that has no room. */
export function fitData(data: JsonObject, maxBytes: number): JsonObject {
  if (!exceeds(data, maxBytes)) return data;
  const fitted = {};
  let room = maxBytes - MARK_BYTES;
  let more = 0;
  for (const [key, value] of Object.entries(data).sort((a, b) => jsonBytes(a) - jsonBytes(b))) {
    const share = room - jsonBytes(key) - 2;
    const kept = exceeds(value, share) ? shrink(value, share) : value;
    const left = share - jsonBytes(kept);
    if (left < 0) more++;
    else {
      put(fitted, key, kept);
      room = left;
    }
  }
  return more ? { ...fitted, [MORE]: `${more} more` } : fitted;
}

/** A list becomes a record, by its indexes. A character may take three bytes. */
function shrink(value: Json, maxBytes: number): Json {
  return isObject(value) ? fitData(value as JsonObject, maxBytes) : cut(`${value}`, maxBytes / 3);
}
