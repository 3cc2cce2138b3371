// Of an error that no reader knows, a text is sent only if it is known to be a fact.

import { get, isArray, tagOf } from '../base/inspect.js';
import { isMark, keysIn } from './inputs.js';
import { wordsOf } from './keys.js';
import { isToken } from './words.js';

const MAX_FACT = 300;
const MAX_OTHER = 100;

// code, orderId, error_type, statusText, ids
const FACT =
  /(?:^|_)(?:code|status(?:_text)?|type|kind|(?:file|host)?name|(?:uu)?id|reason|error|method|operation|url|path|field|version)s?$|^_tag$/;

// firstName, zip_code
const PERSONAL =
  /(?:first|last|full|user|display|given|family|middle|nick)_name|(?:zip|post|postal)_code/;

// A `message` is a reason where it is about a failure. Elsewhere it may be what a user wrote.
const PROSE = /(?:^|_)(?:message|msg|description|detail|title|hint)s?$/;
const FAILURE = /err|cause|response|status|issue|failure/;

// Several lines, JSON, XML, or a row of CSV
const STRUCTURE = /[\0-\x1f]|^\[.*\]$|\{[^{}:]{1,64}:|<\/|[\w"][,;|][\w"][^,;|]{0,64}[,;|][\w"]/;

// Two values of a row, or a line of YAML
const PAIR = /[\w"][,;|][\w"]|^(?:- |[a-z][\w-]*: )/;

/**
 * What to write for a field: anything but a text, a text that is a fact, or else its keys or its length.
 * `above` is the name of the field that it lies in. At the top level there is none.
 */
export function onlyFact(key: string, value: unknown, owner: unknown, above?: string): unknown {
  const text = /^(?:String|URL(?:SearchParams)?)$/.test(tagOf(value)) && `${value as string}`;
  // React's frames are read from this one.
  if (!text || isMark(text) || key === 'componentStack') return value;
  const isFact = isFactName(isArray(owner) ? (above ?? '') : key, owner, above);
  const isSent = isFact
    ? text.length <= MAX_FACT && !isPerson(key, text, above)
    : above === undefined && isPlain(text);
  return (
    keysIn(text) ??
    (isSent && !STRUCTURE.test(text) ? value : `[omitted: ${text.length} characters]`)
  );
}

export function isFactName(name: string, owner?: unknown, above?: string): boolean {
  const words = wordsOf(name);
  if (FACT.test(words)) return !PERSONAL.test(words);
  return (
    PROSE.test(words) &&
    (above === undefined ||
      FAILURE.test(`${above} ${words}`.toLowerCase()) ||
      !!(get(owner, 'code') ?? get(owner, 'status')))
  );
}

/** Whether a text is short and plain enough to be sent under any name. */
function isPlain(text: string): boolean {
  return (
    text.length <= MAX_OTHER && !PAIR.test(text) && !(/^[\w+=-]+$/.test(text) && isToken(text))
  );
}

/** `{ customer: { name: 'Ada Lovelace' } }` */
function isPerson(key: string, text: string, above: string | undefined): boolean {
  return !!above && /name$/i.test(key) && /^[A-Z]\S+ [A-Z]/.test(text);
}
