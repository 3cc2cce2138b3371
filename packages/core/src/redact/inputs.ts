// An error's field whose name says that it holds what was sent or given is reduced to its keys.

import { get, isArray, isError, isObject, keysOf, tagOf } from '../base/inspect.js';
import { memoize } from '../base/memoize.js';
import { IS_PAGE } from '../base/target.js';
import { MASK, OMITTED } from '../model/mask.js';
import { Facts, parsed } from '../readers/reader.js';
import { replaceAssignments } from './assignments.js';
import { wordsOf } from './keys.js';

const MAX_KEYS = 20;

// body, rawBody, request_payload, _original, inputData
const INPUT =
  /(?:^|_)(?:body|payload|inputs?|args|arguments|argv|spawnargs|variables|vars|values|original|rows?|records?|docs?|documents?|form|json|claims|instance|entity|bindings|replacements|prompt|(?:request|req|post|user)_data|key_value)(?:_(?:data|text|string|values|raw))?$/;
const ANSWER = /^_?(?:response|res|error)_/;

// These may be a page's number or a limit as well as a user's text, so numbers stay.
const GIVEN = /(?:^|_)(?:params|parameters|value|received|actual)$/;

// A command's name says what failed. With its arguments, it is an input.
const COMMAND = /(?:^|_)(?:commands?|cmd)(?:_line)?$/;

const KINDS = { input: INPUT, given: GIVEN, command: COMMAND };

// email=…&password=…
const FORM = /^[\w.%[\]-]+=[^\s&]*(?:&[\w.%[\]-]+=[^\s&]*)+$/;

/** What a field of this name holds, if that is something sent or given. */
export const kindOf = /* @__PURE__ */ memoize((name): keyof typeof KINDS | '' => {
  const words = wordsOf(name);
  const kinds = Object.keys(KINDS) as (keyof typeof KINDS)[];
  return (!ANSWER.test(words) && kinds.find((kind) => KINDS[kind].test(words))) || '';
});

function isInputName(name: string): boolean {
  return kindOf(name) === 'input' || kindOf(name) === 'given';
}

/** What to write for a field of an error: its value, unless its name says that it was sent or given. */
export function withhold(key: string, value: unknown, owner: unknown): unknown {
  // Either side of a comparison may be the secret one.
  const kind = kindOf(key === 'expected' && get(owner, 'actual') !== undefined ? 'actual' : key);
  const isEmpty =
    value === undefined || value === null || value === '' || typeof value === 'boolean';
  // The `input` of ERR_INVALID_URL is what went wrong, and `maskField` has masked it already.
  const isChosen = owner instanceof Facts || (!IS_PAGE && get(owner, 'code') === 'ERR_INVALID_URL');
  if (!kind || isEmpty || isChosen || isMark(value) || isError(value)) return value;
  // A number of `rows` is a count.
  if (typeof value === 'number' && key.endsWith('s')) return value;
  if (kind === 'input') return keysIn(value) ?? OMITTED;
  if (kind === 'command') return withoutArguments(value);
  if (tagOf(value) !== 'Object') return isArray(value) ? MASK : onlyNumber(value);
  return Object.fromEntries(
    keysOf(value)
      .slice(0, MAX_KEYS)
      .map((name) => [name, onlyNumber(get(value, name))]),
  );
}

/** Does what `withhold` does to the members of any JSON in a text. */
export function withholdInJson(text: string): string {
  if (!/[{,]\s*\\*"/.test(text)) return text;
  return replaceAssignments(text, isInputName, ({ value, isEnclosed, quote = '' }) => {
    if (!isEnclosed || isMark(value.replace(/["\\]/g, ''))) return value;
    // Only its keys are wanted, so any depth of escaping may go.
    const keys = keysIn(value.replace(/\\{1,63}"/g, '"').replace(/^"|"$/g, ''));
    return quote + (keys ?? OMITTED) + quote;
  });
}

/** `[keys: email, password]`, for a record or a text that holds one. */
export function keysIn(given: unknown): string | undefined {
  const value = parsed(given);
  const isForm = typeof value === 'string' && value.length < 8192 && FORM.test(value);
  const keys = isForm
    ? value.split('&').map((pair) => pair.split('=')[0])
    : isArray(value)
      ? []
      : keysOf(value);
  if (keys.length === 0) return undefined;
  return `[keys: ${keys.slice(0, MAX_KEYS).join(', ')}${keys.length > MAX_KEYS ? ', …' : ''}]`;
}

function withoutArguments(command: unknown): unknown {
  const line = isArray(command) ? command.slice(0, 2).join(' ') : command;
  return typeof line === 'string' ? line.replace(/(?=\s)[^]+/, ` ${MASK}`) : line;
}

function onlyNumber(value: unknown): unknown {
  const isText = typeof value === 'string' && !/^-?\d{0,3}$/.test(value);
  return isText || isObject(value) ? MASK : value;
}

/** Whether a value only stands for one that was left out. */
export function isMark(value: unknown): boolean {
  return (
    typeof value === 'string' &&
    /^\[(?:redacted|omitted(?:: \d+ characters)?|Listed above|keys: [^\]]*)\]$/.test(value)
  );
}
