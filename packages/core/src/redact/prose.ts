// In "Failed to refresh token: invalid_grant", what follows the secret's name is the reason. In
// "Invalid token: a8f3k2" it is the secret. The words on both sides of the name tell which.

import { isRandom } from './words.js';

// "Failed to refresh ", "Could not load the ", "Error while reading ", but not "Failed to log in with "
const ATTEMPT =
  /(?:\b(?:to|not|cannot|during|\w{2,16}ing)|n't)(?: (?!with |using |and )[\w'-]{1,32}){0,5} $/i;

// ECONNREFUSED, ER_DUP_ENTRY, invalid_grant, 503, TypeError, https://…
const CODE =
  /^(?:E[A-Z]{3,14}|[A-Z][A-Z\d]{0,16}_[A-Z_]+|[a-z]+_[a-z_]+|[1-5]\d\d|[A-Za-z]*(?:Error|Exception))$|^https?:/;

// A word that can be a whole reason: timeout, Forbidden, rate-limited, auth/user-not-found
const OUTCOME = /invalid|error|fail|not|time|unknown|missing|(?:ed|en|able)$/i;

// hunter2, 482913, p@ss and sid=1, but not S3, ES256, ORA-12541 or base64
const SECRET_LIKE = /[a-z]{3}\d|\d[A-Za-z]{3}|^\d{4}|\w[=@!$%^&*+]+\w|[A-Za-z]{48}/;
const TECHNICAL = /(?:base|sha|utf|auth|https?|ipv|int|float|pkcs|pbkdf|argon|aes|rsa)\d{1,3}/gi;

const SCHEME = /^(?:Bearer|Basic|Digest|Token|ApiKey) /i;

/** Whether the text after `name: ` says what went wrong, and is no value of that name. */
export function isReason(before: string, name: string, after: string): boolean {
  const line = after.replace(SCHEME, '').split('\n')[0] as string;
  const [first = '', ...others] = line.split(/[\s,;]+/);
  const word = first.replace(/^\W+/, '').replace(/[.:!?"'`)\]}]{1,8}$/, '');
  const isAttempt = ATTEMPT.test(before);
  // A password may look like anything.
  const isPassword = /pass|pw|pin|otp|cv/i.test(name);

  // A server's answer, or else a record of secrets.
  if (/^(?:\{ ?\\*["']?\w+\\*["']?:|\[ ?["'{])/.test(line))
    return isAttempt && /^\W+(?:err|code|message|status)/i.test(line);
  if (isRandom(word) || SECRET_LIKE.test(word.replace(TECHNICAL, ''))) return false;
  if (isAttempt) {
    const isAlone = !others.join('');
    return (
      !isAlone ||
      CODE.test(word) ||
      OUTCOME.test(word) ||
      (!isPassword && /^[a-z]*\.?$/i.test(first))
    );
  }
  if (isPassword || /^\W/.test(first)) return false;
  // At the start of a line it may well be a header or a setting, so it takes more to be a sentence.
  return /[A-Za-z] $/.test(before)
    ? CODE.test(word) || /^[A-Za-z]{1,24}:? \S/.test(line)
    : /^[A-Za-z]{1,12}(?: (?:[a-z]{1,16}|\d{1,4})){2}(?![\w:=])/.test(after) && line === after;
}
