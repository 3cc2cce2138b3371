// The commonest cases of `prose.ts`. This `isReason` must accept no text that the full one rejects.

import { ATTEMPT, mayBeAnyWord } from './prose.js';

export { ATTEMPT, mayBeAnyWord };

// ECONNREFUSED, 503, timeout, network is down
const CODE_OR_WORDS =
  /^(?:E[A-Z_]{3,}|[1-5]\d\d|timeout)[.,]?(?: |$)|^(?!Bearer|Basic|Digest|Token)[A-Z]?[a-z]{1,12}:? \w/;

// invalid_grant, auth/weak-password, Token has expired, {"error":
const AFTER_ATTEMPT = /^[a-z]{1,12}[_/][a-z_/-]{1,19}\.?(?: |$)|^Token has |^\{"error":/;

export function isReason(before: string, name: string, after: string): boolean {
  return ATTEMPT.test(before)
    ? CODE_OR_WORDS.test(after) || AFTER_ATTEMPT.test(after)
    : !mayBeAnyWord(name) && /[A-Za-z] $/.test(before) && CODE_OR_WORDS.test(after);
}
