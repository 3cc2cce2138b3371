import { isFailedResult, markWrapper } from '@causeline/companions-base';
import { TraceableError, capture } from '@causeline/core';
import { isThenable } from '@causeline/core/base';
import { toError } from '@causeline/core/for-companions';

/**
 * Calls the app's code on behalf of a failure. If that throws, rejects or returns a failed result,
 * its error is reported with the failure beside it, and the result is undefined.
 */
export function guarded<T>(what: string, original: unknown, call: () => T): T | undefined {
  const reportFault = (cause: unknown): undefined => {
    const fault = markWrapper(new TraceableError(`${what} failed`, { cause }));
    capture(Object.assign(fault, { original: toError(original) }));
    return undefined;
  };
  // A listener such as `({ error }) => (last = error)` only hands back what it was given.
  const check = <R>(result: R): R | undefined =>
    isFailedResult(result) && result !== original ? reportFault(result) : result;
  try {
    const result = call();
    if (isThenable(result)) Promise.resolve(result).then(check, reportFault);
    return check(result);
  } catch (cause) {
    return reportFault(cause);
  }
}
