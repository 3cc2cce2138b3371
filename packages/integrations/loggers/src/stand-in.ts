// A stand-in is no error, but says which error it stands for: a failed result, or a command's state.

import { isError, isObject } from '@causeline/core/base';
import { TO_ERROR, toError } from '@causeline/core/for-integrations';

export function isStandIn(value: unknown): value is object {
  return isObject(value) && TO_ERROR in value && !isError(value);
}

/** Only one with an `error` has failed. A command's success stands for the mistake of capturing it. */
export function isFailed(value: unknown): value is { readonly error: unknown } {
  return isStandIn(value) && 'error' in value;
}

/** The error, with all its layers, that a failed value stands for. Or else the value itself. */
export function errorIn<Value>(value: Value): Value | object {
  const error = isFailed(value) && toError(value);
  return isObject(error) ? error : value;
}
