import { isArray } from '../base/inspect.js';

/** Whether a name holds a secret. With a value, also whether that may be the secret. */
export type IsSecret = (name: string, value?: unknown) => boolean;

// Each is matched against a name in lower case with its separators removed.
const SECRET =
  /passw|passphrase|passcode|secret|token|cookie|authori[sz]ation|credential|(?:api|app|auth|access|private|signing|encryption|license|master|account|subscription)key|sess(?:ion)?id|cardnumber|creditcard/;

// Names that are about a secret without holding one: `tokenType`, `max_tokens`, `JsonWebTokenError`.
const ABOUT_A_SECRET =
  /(?:error|exception|count|length|type|name|url|uri|path|file|limit|status|version|endpoint|attempts|manager|expiry|expires(?:at|in)?|(?:ed|reset)at|(?:token|secret|credential)id|(?:max|total|input|output|prompt|completion)tokens)$|tokenizer|secretary|^xratelimit/;

// Too short to look for inside other words, so each must be a name's last word: `db_pass`, not `bypass`.
const SECRET_WORD =
  /(?:^|[^a-z])(?:pass|pwd?|auth|jwt|bearer|otp|pin|cv[vc]|ssn|signature|session)$/;

// How a validator's message begins: "Too short", "must be…", "This field is required", "Path `password` is…"
const RULE_TEXT =
  /^(?:Path `|Cast to \w+ failed|Validator failed|Required$|Invalid(?: input| string|$)|Expected \w|Too (?:short|long|small|big|weak|common)\b|(?:(?:The |This |Your )?(?:\w{0,12} ?password|field|string|value)(?: field)? )?(?:must|should|cannot|can't|may not|does not|is (?:required|too|not|invalid|incorrect|missing))\b)/i;

/** Whether a field, header, flag or parameter of this name holds a secret, however it is spelled. */
export function isSecretName(name: string): boolean {
  const flat = flatten(name);
  return SECRET.test(flat) ? !ABOUT_A_SECRET.test(flat) : SECRET_WORD.test(wordsOf(name));
}

// tokensUsed, remaining_tokens, tokenDecimals, but not tokenCode
const COUNT = /token(?!code|value|num|key|secret|pin|pass|otp)[a-z]/;

/** Whether a number of this name counts something. */
export function isCount(name: string, value: unknown): boolean {
  const isNumber = typeof value === 'string' ? /^\d{1,9}$/.test(value) : typeof value === 'number';
  return isNumber && COUNT.test(flatten(name));
}

/** Whether what stands under a secret's name is a validator's message about it, or a list of those. */
export function isRuleText(value: unknown): boolean {
  const texts = isArray(value) ? value.slice(0, 20) : [value];
  return (
    texts.length > 0 &&
    texts.every((text) => typeof text === 'string' && RULE_TEXT.test(text.slice(0, 80)))
  );
}

/** `X-Api-Key`, `apiKey` and `API_KEY` all become one. */
export function flatten(name: string): string {
  return name.toLowerCase().replace(/[\s_.-]/g, '');
}

/** `rawBody` and `Raw-Body` become `raw_body`. */
export function wordsOf(name: string): string {
  return name
    .replace(/([a-z])([A-Z])/g, '$1_$2')
    .replace(/[\s.-]/g, '_')
    .toLowerCase();
}
