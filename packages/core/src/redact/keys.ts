/** What stands where a secret stood. */
export const MASK = '[redacted]';

// Each is matched against a name in lower case with its separators removed.
const SECRET =
  /passw|passphrase|passcode|secret|token|cookie|authori[sz]ation|credential|(?:api|app|auth|access|private|signing|encryption|license|master|account|subscription)key|sess(?:ion)?id|cardnumber|creditcard/;

// Names that are about a secret without holding one: `tokenType`, `max_tokens`, `JsonWebTokenError`.
const ABOUT_A_SECRET =
  /(?:error|exception|count|length|type|name|url|uri|path|file|limit|status|expiry|expires(?:at|in)?|(?:token|secret|credential)id|(?:max|total|input|output|prompt|completion)tokens)$|tokenizer|secretary/;

// Too short to look for inside other words, so each must be a name's last word: `db_pass`, not `bypass`.
const SECRET_WORD =
  /(?:^|[^a-z])(?:pass|pwd?|auth|jwt|bearer|otp|pin|cv[vc]|ssn|signature|session)$/;

/** Whether a field, header, flag or parameter of this name holds a secret, however it is spelled. */
export function isSecretName(name: string): boolean {
  const flat = flatten(name);
  if (SECRET.test(flat)) return !ABOUT_A_SECRET.test(flat);
  return SECRET_WORD.test(name.replace(/([a-z])([A-Z])/g, '$1_$2').toLowerCase());
}

/** `X-Api-Key`, `apiKey` and `API_KEY` all become one. */
export function flatten(name: string): string {
  return name.toLowerCase().replace(/[\s_.-]/g, '');
}
