import { IS_PAGE } from '../base/target.js';
import { MASK } from '../model/mask.js';
import { type IsSecret, isRuleText } from './keys.js';
import { isReason, mayBeAnyWord } from './prose.js';

// password=…   "password": …   \"password\":…   user[password]=…   --password …   <password>…
const NAME =
  /(--|\b)([\w-]{1,64})(?:(?:\\{0,63}["']|\]|%5D|%22)?[ \t]{0,32}(=>?|:|%3[AD]|>(?=[^<\s]))(?:\s{1,64}(?=["'])|[ \t]{0,32})|[ \t]{1,4})/gi;

// A value in quotes runs to its closing mark, or to the end if it was cut short.
const QUOTED = /(\\{1,63}")(?:(?!\1)[^])*\1?|"(?:\\[^]|[^"\\])*"?|(['`])(?:\\[^]|(?!\2)[^\\])*\2?/y;

// A header's value may have spaces and semicolons in it.
const HEADER_VALUE = /[^\r\n]+/y;

const ELEMENT_TEXT = /[^<]+/y;

// Token 99a
const WITH_SCHEME = /(?:Bearer|Basic|Token|ApiKey) [^\s"'`]+/iy;

// Any other value ends at white space, at the next parameter, or at the quote that closes its text.
const BARE_VALUE = /(?:(?!;\s?[\w ]{1,32}=|&[\w.%[\]-]{1,64}=|,["']|["'`](?:[,;)}\]\s]|$))\S)+/y;

// "token: null", "--password is required", "Unexpected token: }", "{ password: string; }"
const NO_VALUE =
  /^(?:true|false|null|undefined|none|is|was|must|not|no|required|missing|invalid|expired|option|flag|argument|ENOENT|EACCES|[^\w\s[{"'])[.,:;)}"']{0,2}(?:\s|$)|^(?:true|false|null)[,}]|^(?:string|number|boolean)(?:[;,]| \})/;

// "where token = $1", "set password=?", "token = :token"
const SQL_PLACEHOLDER = /=(?: ?(?:\$\d{1,3}|\?|NULL)| [:@]\w+)(?:[\s,;)]|$)/;

/** How much of the text on either side of a name is looked at. */
const NEAR = 80;

/** A value that follows a name. */
interface Assignment {
  readonly value: string;
  /** It is in quotes or brackets. */
  readonly isEnclosed: boolean;
  /** The name's closing quote with its escapes, if the name is a key in JSON. */
  readonly quote: string | undefined;
}

/** Masks the value that follows a secret name, in JSON, headers, queries and command lines. */
export function maskAssignments(
  text: string,
  isSecret: IsSecret,
  note: (secret: string) => void,
): string {
  return replaceAssignments(text, isSecret, ({ value, isEnclosed }) => {
    if (isEnclosed && isRuleText(value.match(/[^"'\\[\],\s][^"\\]*/g))) return value;
    note(value.replace(isEnclosed ? /^\\*["'`]|\\{0,63}["'`]$/g : /[,;)}]$/, ''));
    return isEnclosed ? maskInQuotes(value) : maskInSentence(value);
  });
}

/** Replaces the value that follows each name of a kind. */
export function replaceAssignments(
  text: string,
  isWanted: IsSecret,
  replace: (assignment: Assignment) => string,
): string {
  let replaced = '';
  let copied = 0;
  NAME.lastIndex = 0;
  for (let match; (match = NAME.exec(text));) {
    const [lead, dashes, name = '', operator] = match;
    if (!(operator || dashes) || !isWanted(name) || isOnlyAWord(text, match)) continue;

    const start = NAME.lastIndex;
    const enclosed = matchAt(QUOTED, text, start) ?? bracketedAt(text, start);
    const value = enclosed ?? bareValueAt(text, start, name, operator);
    if (!value || !isWanted(name, value.replace(/[,.;)}]{1,8}$/, ''))) continue;
    const quote = /\\{0,63}"/.exec(lead)?.[0];
    replaced += text.slice(copied, start) + replace({ value, isEnclosed: !!enclosed, quote });
    NAME.lastIndex = copied = start + value.length;
  }
  return replaced + text.slice(copied);
}

/** Whether a secret name is part of a sentence or an address, with no value after it. */
function isOnlyAWord(text: string, match: RegExpExecArray): boolean {
  const [lead, , name = '', operator] = match;
  const before = text.slice(Math.max(match.index - NEAR, 0), match.index);
  const after = text.slice(match.index + lead.length, match.index + lead.length + NEAR);
  if (!operator && after.startsWith('--')) return true;
  if (operator === '>') return !/^[^<]*<\/|^[^<]{80}/.test(after) || !/[<:]$/.test(before);
  if (!operator?.startsWith('=') && NO_VALUE.test(after)) return true;
  if (!IS_PAGE && isSql(lead, name, before, after)) return true;
  if (operator === ':' && isGraphql(before, after)) return true;
  if (lead === `${name}: `) return isRuleText(after) || isReason(before, name, after);
  // "auth:8080" is a host, and "arn:aws:secretsmanager:eu-west-1:1:secret:db" a name.
  const isPort = !mayBeAnyWord(name) && /^\d{1,5}(?![\w-])/.test(after);
  return lead === `${name}:` && (isPort || /\barn:\S{0,76}$/.test(before));
}

/** `token = t.token`, `"a"."session_id" = "b"."id"`, `token = token + 1`, `token = gen_random_uuid()` */
function isSql(lead: string, name: string, before: string, after: string): boolean {
  if (SQL_PLACEHOLDER.exec(lead + after)?.index === lead.lastIndexOf('=')) return true;
  if (!lead.endsWith(' = ')) return false;
  const [, table, column] = /^(["`]?\w+["`]?\.)?["`]?(\w+)/.exec(after) ?? [];
  const isJoin = !!table && (/["`]/.test(table) || before.endsWith('.'));
  return column === name || isJoin || /^(?:\w+\(\)|DEFAULT\b)/.test(after);
}

/** `($password: String!)`, `login(password: $password)` */
function isGraphql(before: string, after: string): boolean {
  return (
    before.endsWith('$') ? /^\[?[A-Z]\w*[!\]]*(?:[,)]| [$=])/ : /^\$[a-z]+(?:[,)]| [\w}])/i
  ).test(after);
}

function matchAt(pattern: RegExp, text: string, index: number): string | undefined {
  pattern.lastIndex = index;
  return pattern.exec(text)?.[0];
}

function bareValueAt(
  text: string,
  start: number,
  name: string,
  operator?: string,
): string | undefined {
  if (operator === '>') return matchAt(ELEMENT_TEXT, text, start);
  const isHeader = operator === ':' && /cookie|authori[sz]ation/i.test(name);
  return (
    matchAt(WITH_SCHEME, text, start) ?? matchAt(isHeader ? HEADER_VALUE : BARE_VALUE, text, start)
  );
}

/** A value in brackets runs to the one that closes it, or to the end. */
function bracketedAt(text: string, start: number): string | undefined {
  if (text[start] !== '[' && text[start] !== '{') return undefined;
  let end = start;
  for (let depth = 0; end < text.length && (depth > 0 || end === start);) {
    const character = text.charAt(end);
    depth += Number('[{'.includes(character)) - Number(']}'.includes(character));
    end += matchAt(QUOTED, text, end)?.length ?? 1;
  }
  return text.slice(start, end);
}

function maskInQuotes(value: string): string {
  const quote = /^\\*["'`]/.exec(value)?.[0] ?? '';
  return quote + MASK + quote;
}

/** Keeps an authorization scheme in front of the mask, and punctuation behind it. */
function maskInSentence(value: string): string {
  const scheme = /^(?:Bearer|Basic|Digest) /i.exec(value)?.[0] ?? '';
  return scheme + MASK + value.slice(-1).replace(/[^,;)}]/, '');
}
