import { isTraceable } from '@causeline/core';
import { get, hasOwn, isError, isObject, put } from '@causeline/core/base';
import { toError } from '@causeline/core/for-companions';
import { freeKey, holdsErrors, likenessOf } from './likeness.js';

type Fields = Record<string, unknown>;

/** Writes attached data on the likeness of a layer, and takes the place of nothing that it has. */
export function addData(error: Error, data: object): void {
  const own = get(error, 'data');
  // Core lists the `data` of a Traceable among its fields. Any other `data` belongs to the app.
  const canJoin = own === undefined || (isTraceable(error) && isObject(own));
  const joined: Fields = canJoin ? { ...own } : {};
  const apart: Fields = {};

  for (const [key, value] of Object.entries(data) as [string, unknown][]) {
    const link = linkOf(value);
    if (link) put(error, freeKey(error, key), link);
    else if (!canJoin || hasOwn(joined, key) || isField(error, key)) put(apart, key, value);
    else put(joined, key, value);
  }

  if (Object.keys(apart).length > 0) {
    const [key, fields] = [freeKey(error, 'attached'), unlikeError(apart)];
    // A report takes `data` as given on purpose, and reads an error's other fields more strictly.
    put(error, key, fields, !canJoin);
    if (canJoin) put(joined, freeKey(joined, key), fields);
  }
  if (!canJoin) return;
  put(error, 'data', unlikeError(joined));
  if (!('causeError' in error)) put(error, 'causeError', undefined, false);
  if (!('causeStackTrace' in error)) put(error, 'causeStackTrace', undefined, false);
}

/** Core follows an error that is a property of another, but only names one that is in its data. */
function linkOf(value: unknown): object | undefined {
  if (holdsErrors(value)) return Object.assign(likenessOf(value), { stack: '' });
  const error = toError(value);
  return isError(error) ? error : undefined;
}

/** Whether a report shows this property of an error. It shows a `code` even from the prototype. */
function isField(error: Error, key: string): boolean {
  return key === 'code' ? key in error : Object.prototype.propertyIsEnumerable.call(error, key);
}

/** A record with both `message` and `stack` would pass for an error, and so for a link. */
function unlikeError(fields: Fields): object {
  const { stack, ...others } = fields;
  return isError(fields) ? { ...others, [freeKey(fields, 'stack')]: stack } : fields;
}
