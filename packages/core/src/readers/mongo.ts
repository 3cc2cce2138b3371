// MongoDB's driver, whose errors hold the documents and keys that were refused.

import { get, getText, isArray, isObject } from '../base/inspect.js';
import { MASK } from '../model/mask.js';
import { type Reader, at, facts, pick } from './reader.js';

// E11000 duplicate key error collection: shop.users index: email_1 dup key: { email: "…" }
const PLACE = /collection: (\S+) index: (\S+)/;

export const mongo: Reader = {
  matches: (error) =>
    isObject(get(error, 'errorResponse') ?? get(error, 'keyPattern') ?? get(error, 'writeErrors')),

  facts(error) {
    const [, collection, constraint] = placeOf(error);
    const refused = get(error, 'writeErrors');
    return facts(pick(error, 'code codeName'), {
      collection,
      constraint,
      keyPattern: get(error, 'keyPattern'),
      writeErrors: isArray(refused) ? refused.length : undefined,
    });
  },

  identity: (error) => placeOf(error).slice(1),
  inputs: (error) => [get(error, 'keyValue'), at(error, 'writeErrors.0.err.op')],
  names: (error) => placeOf(error).slice(1),
  message: (_, own) => own.replace(/(dup key: )[^]+/, `$1${MASK}`),
  coversNested: true,
};

function placeOf(error: object): readonly string[] {
  return PLACE.exec(getText(error, 'message') ?? '') ?? [];
}
