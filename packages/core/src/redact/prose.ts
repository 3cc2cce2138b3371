// In "Failed to refresh token: invalid_grant", what follows the secret's name is the reason. In
// "Invalid token: a8f3k2" it is the secret. The words on both sides of the name tell which.

import { isRandom, isToken } from './words.js';

// "Failed to refresh ", "Could not load the ", "Missing ", but not "Failed to log in with "
export const ATTEMPT =
  /(?:fail(?:ed|ure)|error|unable|problem|timed? ?out|not|n't)(?: (?!with |using |for |and )[\w'-]{1,32}){1,6} $|missing (?:\w{1,32} )?$/i;

// A word that is a whole reason: ECONNREFUSED, ER_DUP_ENTRY, 503, TypeError, invalid_grant, rate-limited
const CODE = /^(?:E[A-Z_]{3,}|[1-5]\d\d)$|^https?:/;
const OUTCOME = /invalid|error|exception|timeout|unknown|forbidden|(?:not|ed|able)(?:$|[_-])/i;

// hunter2, 4F9A, 482913, p@ss and sid=1, but not 503, ES256 or ORA-12541, nor base64, oauth2 or k8s
const SECRET_LIKE = /[a-z][_-]?\d|\d[A-Z]{1,8}\d|\d[a-z]|^\d{4}|\w[=@!$%^&*+]+\w|[a-z]{20}/;
const TECHNICAL = /(?:base|sha|utf|auth|http|int|v)-?\d{1,3}|^[a-z]{0,2}\d{1,3}[a-z]?\b/gi;

// More than one word, and yet no sentence: open-sesame for ada, "two words"
const PHRASE = /^(?:\w+-[\w-]+|["'][^"']*["'])(?: for | from |\W?$)/;

// user 7 lacks a role, but not "sesame was refused"
const SENTENCE =
  /^(?!token|basic)[A-Z]?[a-z]{1,12} (?!is |was |for )(?:[a-z]+|\d{1,4}) [a-z]+(?![\w:=])/;

/** Whether the text after `name: ` says what went wrong, and is no value of that name. */
export function isReason(before: string, name: string, after: string): boolean {
  const isAttempt = ATTEMPT.test(before);
  // A server's answer, or else a record of secrets.
  if (/^(?:\{ ?\\*["']?\w+\\*["']?:|\[ ?["'{])/.test(after))
    return isAttempt && /^\W+(?:err|code|message|status)/i.test(after);

  // "Token expired" is a reason, and "Token 99a" a header's value.
  const [, scheme, first = '', next = ''] =
    /^(Bearer |Basic |Digest |Token )?([^\s,;]*)[ ,;]*(.*)/.exec(after) ?? [];
  const word = first.replace(/^\W+|[.:!?"'`)\]}]{1,8}$/g, '');
  // In "token: expiresIn must be a number", the first word names an option and is no secret.
  const isOption = /^(?:must|cannot|requires) /.test(next) && !isToken(word);
  if (!isOption && (isRandom(word) || SECRET_LIKE.test(word.replace(TECHNICAL, '')))) return false;

  const isOutcome = CODE.test(word) || OUTCOME.test(word);
  if (isAttempt) {
    const isName =
      /^[a-z]+[_/][a-z_/-]+\.?$/i.test(first) ||
      (!mayBeAnyWord(name) && /^[a-z_/.]*$/i.test(first));
    return (!!next && !PHRASE.test(after)) || isOutcome || isName;
  }
  if (scheme || mayBeAnyWord(name) || /^\W/.test(first)) return false;
  if (/[A-Za-z] $/.test(before))
    return isOutcome || (!!next && /^(?:[A-Z]?[a-z]{1,14}|[A-Z]{2,5})$/.test(word));
  // At the start of a line it may well be a header or a setting, so it takes more to be a reason.
  return (isOutcome && /[A-Z_]/.test(word)) || SENTENCE.test(after);
}

/** A person chooses a password, so it need not look like one. */
export function mayBeAnyWord(name: string): boolean {
  return /pass|pw|pin|otp|cv/i.test(name);
}
