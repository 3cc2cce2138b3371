import { OBJECT, TEXT, put, safely } from '@causeline/core/base';
import {
  TO_ERROR,
  originalOf,
  ownMessageOf,
  toError,
  typeOf,
} from '@causeline/core/for-companions';
import type { Match } from './match.js';
import { DESCRIPTOR, STRING, read } from './registration.js';
import type { Descriptor, Failure, FailuresOptions } from './types.js';

const GENERIC: Descriptor = {
  title: 'Something went wrong',
  description: 'An unexpected error occurred. Please try again.',
};

/** Registered, so that a failure is known for one by every copy of this package. */
export const FAILURE: unique symbol = /* @__PURE__ */ Symbol.for('causeline.failure');

/** Fills in a failure from its registration, and from the error itself where that says nothing. */
export function failureOf(
  error: unknown,
  match: Match | undefined,
  options: FailuresOptions,
): Failure {
  const {
    kind = 'exception',
    summary,
    message,
    data,
    descriptor,
  } = match?.entry.registration ?? {};
  const subject = match ? match.value : originalOf(toError(error));
  const using = (...args: unknown[]): Parameters<typeof read>[3] => ({ original: error, args });
  const fields = read('data', data, OBJECT, using(subject));

  const failure: Failure = {
    kind,
    summary:
      read('summary', summary, STRING, using(subject)) ??
      (match ? typeOf(subject) : 'Unexpected error'),
    message: read('message', message, STRING, using(subject)) ?? ownMessageOf(subject),
    data: safely(() => ({ ...fields })) ?? {},
    error,
    known: match?.value,
    describe(locale = read('locale', options.locale, TEXT, using()) ?? 'en') {
      const { title, description } =
        read('descriptor', descriptor, DESCRIPTOR, using(subject, locale)) ??
        read('generic', options.generic, DESCRIPTOR, using(locale)) ??
        GENERIC;
      return { title, description };
    },
  };
  put(failure, FAILURE, true, false);
  // So that a failure which is captured, or given as a cause, reads as the error that it is about.
  put(failure, TO_ERROR, () => toError(error), false);
  return Object.freeze(failure);
}
