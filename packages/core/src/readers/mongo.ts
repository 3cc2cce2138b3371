// MongoDB's driver, whose errors hold the documents and keys that were refused.

import { get, getText, isArray, isObject } from '../base/inspect.js';
import { MASK } from '../model/mask.js';
import { type Reader, at, facts, pick } from './reader.js';

// E11000 duplicate key error collection: shop.users index: email_1 dup key: { email: "…" }
const PLACE = /collection: (\S+) index: (\S+)/;

const PARTS = ['details', 'schemaRulesNotSatisfied', 'propertiesNotSatisfied'];
const MAX_RULES = 8;
const MAX_DEPTH = 6;

export const mongo: Reader = {
  matches: (error) =>
    isObject(get(error, 'errorResponse') ?? get(error, 'keyPattern') ?? get(error, 'writeErrors')),

  facts(error) {
    const [, collection, constraint] = placeOf(error);
    const refused = get(error, 'writeErrors');
    return facts(pick(error, 'code codeName'), {
      collection,
      constraint,
      invalid: brokenRules(get(error, 'errInfo')).join(', ') || undefined,
      keyPattern: get(error, 'keyPattern'),
      writeErrors: isArray(refused) ? refused.length : undefined,
    });
  },

  identity: (error) => [placeOf(error).slice(1), brokenRules(get(error, 'errInfo'))],
  inputs: (error) => [get(error, 'keyValue'), at(error, 'writeErrors.0.err.op')],
  names: (error) => placeOf(error).slice(1),
  message: (_, own) => own.replace(/(dup key: )[^]+/, `$1${MASK}`),
  coversNested: true,
};

function placeOf(error: object): readonly string[] {
  return PLACE.exec(getText(error, 'message') ?? '') ?? [];
}

/** Each property that a collection's schema refused, with its rule: `address.city (minLength)`. */
function brokenRules(part: unknown, parent = '', depth = 0): string[] {
  const path = [parent, getText(part, 'propertyName')].filter(Boolean).join('.');
  const below = PARTS.flatMap((key) => get(part, key))
    .filter(isObject)
    .slice(0, MAX_RULES);
  if (below.length > 0 && depth < MAX_DEPTH)
    return below.flatMap((inner) => brokenRules(inner, path, depth + 1));
  const rule = getText(part, 'operatorName');
  const missing = get(part, 'missingProperties');
  const names = [path, isArray(missing) && missing.slice(0, MAX_RULES).join(' ')].filter(Boolean);
  return rule ? [`${names.join('.') || 'the document'} (${rule})`] : [];
}
