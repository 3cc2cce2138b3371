import { get, isObject, keysOf } from '../../base/inspect.js';
import { IS_PAGE } from '../../base/target.js';
import { MAX_MESSAGE } from '../../chain/describe.js';
import { ownMessageOf } from '../../chain/title.js';
import type { ChainNode } from '../../chain/walk.js';
import { callFieldsOf } from '../../model/call.js';
import { ask } from '../../readers/index.js';
import { scalar } from '../../readers/reader.js';

/** A longer text is no field that a person would search by. */
const MAX_FIELD = 200;
const MAX_FIELDS = 64;

/** A link's raw message and small fields, as one text. It is only compared, and never sent. */
export function valuesOf(node: ChainNode): string {
  const { value, children, carrier, given } = node;
  const call = IS_PAGE ? undefined : callFieldsOf(value)?.call;
  const message = ownMessageOf(value).slice(0, MAX_MESSAGE) + (call ? call.method + call.host : '');
  if (!IS_PAGE && children.isBare && !carrier) return message;
  const fields = ask(node, (reader, error) => reader.facts(error)) ?? value;
  return message + [fields, given, children.record, carrier].map(smallFieldsOf).join();
}

export function smallFieldsOf(owner: unknown): string {
  if (!isObject(owner)) return '';
  let text = '';
  for (const key of keysOf(owner).slice(0, MAX_FIELDS)) {
    const field = key === 'stack' ? undefined : scalar(get(owner, key));
    if (field !== undefined && `${field}`.length <= MAX_FIELD) text += `\n${key}=${field}`;
  }
  return text;
}
