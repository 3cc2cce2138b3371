import { TraceableError, capture } from '@causeline/core';
import { isThenable } from '@causeline/core/base';
import { toError } from '@causeline/core/for-companions';

/**
 * Calls the app's code on behalf of a failure. If that throws or rejects, its error is reported
 * with the failure beside it, and the result is undefined.
 */
export function guarded<T>(what: string, original: unknown, call: () => T): T | undefined {
  const reportFault = (cause: unknown): undefined => {
    const fault = new TraceableError(`${what} failed`, { cause });
    capture(Object.assign(fault, { original: toError(original) }));
    return undefined;
  };
  try {
    const result = call();
    if (isThenable(result)) Promise.resolve(result).catch(reportFault);
    return result;
  } catch (cause) {
    return reportFault(cause);
  }
}
