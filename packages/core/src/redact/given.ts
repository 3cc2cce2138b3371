// Finds the values that stay readable although a failed request held them, such as an order's id.

import { get, isArray, isError, isObject, isOpaque, keysOf } from '../base/inspect.js';
import { type Subject, findReader } from '../readers/index.js';
import { labelsOf } from '../readers/reader.js';
import { isEmail } from './emails.js';
import { isFactName } from './facts.js';
import { isBound } from './fields.js';
import { kindOf } from './inputs.js';

const MAX_DEPTH = 4;
const MAX_FIELDS = 1000;

const ADDRESS = /address|street|mail|phone/i;

/** The texts that the app has given on purpose, and the ids, codes and words that it has put on errors. */
export function givenTexts(
  subjects: readonly Subject[],
  isSecret: (name: string) => boolean,
): Set<string> {
  const texts = new Set<string>();
  let fields = 0;

  function collect(owner: unknown, isGiven: boolean, depth = 0): void {
    for (const key of keysOf(owner)) {
      if (++fields > MAX_FIELDS) return;
      const value = get(owner, key);
      // Under a name such as `params`, a list says nothing of what it holds.
      const isInput = (!isGiven || isArray(value)) && kindOf(key);
      if (isInput || isSecret(key) || ADDRESS.test(key) || isBound(key, owner)) continue;
      if (typeof value === 'string' || typeof value === 'number') {
        const text = `${value}`;
        const isLabel = /^\S{1,64}$/.test(text) && (depth === 0 || isFactName(key));
        if ((isGiven || isLabel) && !isEmail(text)) texts.add(text);
      } else if (depth < MAX_DEPTH && isRecord(value)) collect(value, isGiven, depth + 1);
    }
  }

  for (const { given } of subjects) collect({ given }, true);
  for (const subject of subjects) {
    const { value } = subject;
    if (isObject(value) && !isArray(value))
      collect(findReader(subject) ? labelsOf(value) : value, false);
  }
  return texts;
}

/** An error, a response or a socket holds what a library has put there, whoever passes it on. */
function isRecord(value: unknown): boolean {
  return isObject(value) && !isError(value) && !isOpaque(value) && !findReader({ value });
}
