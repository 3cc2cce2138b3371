import type { Redactor } from '@causeline/core';
import { readerFor } from '@causeline/core/for-adapters';
import { redactorOf, runningReporter } from '@causeline/core/for-older-copies';

let byDefault: Redactor | undefined;

/**
 * Masks by the `redact` option of the running `init`, or by the defaults while there is none.
 * It also knows the secrets in the fields of these errors, which their messages may repeat.
 */
export function redactorFor(errors: readonly unknown[]): Redactor {
  const reporter = runningReporter();
  if (errors.length === 0) {
    return reporter?.redactor ?? (byDefault ??= readerFor({})(undefined).redactor);
  }
  // The reader follows an aggregate's members and all their causes.
  const all = { name: 'AggregateError', message: '', stack: '', errors };
  return reporter ? redactorOf(reporter, all) : readerFor({})(all).redactor;
}
