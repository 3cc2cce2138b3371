import type { Json } from '@causeline/core';
import { type JsonObject, isObject, put } from '@causeline/core/base';

// response  .data  [0]  ["items.0.qty"]
const STEP = /(?:^|\.)([^.[\]]+)|\[(\d{1,3})\]|\[("(?:[^"\\]|\\.)*")\]/gy;

/** Nests the paths that the Sentry adapter writes into `mechanism.data`, so that a link reads as at any vendor. */
export function unflatten(flat: Readonly<JsonObject>): JsonObject {
  const data: JsonObject = {};
  for (const [path, value] of Object.entries(flat)) {
    const steps = stepsOf(path);
    let owner = data;
    steps.forEach((step, index) => {
      const next = steps[index + 1];
      const held: Json | undefined = Object.hasOwn(owner, step) ? owner[step] : undefined;
      if (next === undefined) return put(owner, step, value);
      if (!isObject(held)) put(owner, step, typeof next === 'number' ? [] : {});
      owner = owner[step] as JsonObject;
    });
  }
  return data;
}

/** The adapter's own marks, and any name that is no path, are one step. */
function stepsOf(path: string): (string | number)[] {
  const matches = [...path.matchAll(STEP)];
  if (path.startsWith('causeline.') || !path || matches.map(([text]) => text).join('') !== path)
    return [path];
  return matches.map(
    ([, name, index, quoted = '']) =>
      name ?? (index ? Number(index) : (JSON.parse(quoted) as string)),
  );
}
