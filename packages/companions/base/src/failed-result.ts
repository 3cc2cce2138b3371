import { get } from '@causeline/core/base';
import { TO_ERROR } from '@causeline/core/for-companions';

/** Knows a failure of `causeline/result` by its shape, which keeps that package out of a bundle. */
export function isFailedResult(value: unknown): boolean {
  return get(value, TO_ERROR) !== undefined && get(value, 'ok') === false;
}
