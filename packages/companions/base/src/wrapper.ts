import { put } from '@causeline/core/base';
import { WRAPS, toError, unwrap } from '@causeline/core/for-companions';

/**
 * Marks an error of our own that only says where its cause came up. `ignore` then sees the cause
 * through it, and its report counts as the report of that cause.
 */
export function markWrapper(wrapper: Error, wrapped: unknown = wrapper.cause): Error {
  put(wrapper, WRAPS, unwrap(toError(wrapped)), false);
  return wrapper;
}
