import { MASK } from './keys.js';

// password=…   "password": …   \"password\":…   user[password]=…   --password …
const NAME =
  /(--|\b)([\w-]{1,64})(?:(?:\\?["']|\]|%5D|%22)?[ \t]?(=>?|:|%3[AD])[ \t]{0,4}|[ \t]{1,4})/gi;

// A value in quotes or brackets runs to its closing mark, or to the end if it was cut short.
const ENCLOSED =
  /\\"(?:(?!\\")[^])*(?:\\")?|"(?:\\[^]|[^"\\])*"?|'(?:\\[^]|[^'\\])*'?|\[[^\]]*\]?|\{[^}]*\}?/y;

// A header's value may have spaces and semicolons in it.
const HEADER_VALUE = /(?:Bearer|Basic) [^\s"']+|[^\r\n]+/iy;

// Any other value ends at white space, at the next parameter, or at the quote that closes its text.
const BARE_VALUE = /(?:(?!;\s?[\w ]{1,32}=|&[\w.%[\]-]{1,64}=|,["']|["'](?:[,)}\]\s]|$))\S)+/y;

// "token: null", "--password is required", "Unexpected token: }"
const NO_VALUE =
  /^(?:true|false|null|undefined|none|is|was|must|not|no|required|missing|invalid|expired|option|flag|argument|ENOENT|EACCES|[^\w\s[{"'])[.,:;)}"']{0,2}(?:\s|$)|^(?:true|false|null)[,}]/;

// "where token = $1", "set password=?", "token = :token"
const SQL_PLACEHOLDER = /=(?: ?(?:\$\d{1,3}|\?|NULL)| [:@]\w+)(?:[\s,;)]|$)/;

/** Masks the value that follows a secret name, in JSON, headers, queries and command lines. */
export function maskAssignments(text: string, isSecret: (name: string) => boolean): string {
  let masked = '';
  let copied = 0;
  NAME.lastIndex = 0;
  for (let match; (match = NAME.exec(text));) {
    const [, dashes, name = '', operator] = match;
    if (!(operator || dashes) || !isSecret(name) || isOnlyAWord(text, match)) continue;

    const start = NAME.lastIndex;
    const isHeader = operator === ':' && /cookie|authori[sz]ation/i.test(name);
    const enclosed = matchAt(ENCLOSED, text, start);
    const value = enclosed ?? matchAt(isHeader ? HEADER_VALUE : BARE_VALUE, text, start);
    if (!value) continue;
    masked += text.slice(copied, start) + (enclosed ? maskInQuotes(value) : maskInSentence(value));
    NAME.lastIndex = copied = start + value.length;
  }
  return masked + text.slice(copied);
}

/** Whether a secret name is part of a sentence or an address, with no value after it. */
function isOnlyAWord(text: string, match: RegExpExecArray): boolean {
  const [lead, , name = '', operator] = match;
  const before = text.slice(Math.max(match.index - 2, 0), match.index);
  const after = text.slice(match.index + lead.length, match.index + lead.length + 20);
  if (!operator && after.startsWith('--')) return true;
  if (!operator?.startsWith('=') && NO_VALUE.test(after)) return true;
  if (SQL_PLACEHOLDER.exec(lead + after)?.index === lead.lastIndexOf('=')) return true;
  // A password may look like anything.
  if (/pass|pw|pin|otp|cv/i.test(name)) return false;
  // "auth:8080" is a host, and "failed to refresh token: connect ECONNREFUSED" a sentence.
  if (lead === `${name}:`) return /^\d{1,5}(?![\w-])/.test(after);
  return (
    lead === `${name}: ` &&
    /^[A-Za-z] $/.test(before) &&
    /^(?!Bearer|Basic|Digest|Token)[A-Z]?[a-z]{1,12}(?::? [A-Za-z\d]|:\/\/)/.test(after)
  );
}

function matchAt(pattern: RegExp, text: string, index: number): string | undefined {
  pattern.lastIndex = index;
  return pattern.exec(text)?.[0];
}

function maskInQuotes(value: string): string {
  const quote = /^\\?["']/.exec(value)?.[0] ?? '';
  return quote + MASK + quote;
}

/** Keeps an authorization scheme in front of the mask, and punctuation behind it. */
function maskInSentence(value: string): string {
  const scheme = /^(?:Bearer|Basic|Digest) /i.exec(value)?.[0] ?? '';
  return scheme + MASK + value.slice(-1).replace(/[^,;)}]/, '');
}
