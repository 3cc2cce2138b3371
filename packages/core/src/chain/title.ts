import { classOf, get, getText, isArray, isError, isObject } from '../base/inspect.js';
import { ask } from '../readers/index.js';

/** How many texts are read of a message that is a list. */
const MAX_PARTS = 20;

/** An error's name, a primitive's type, or an object's class. */
export function typeOf(value: unknown): string {
  if (!isObject(value)) return value === null ? 'null' : typeof value;
  const name = getText(value, 'name');
  const className = classOf(value);
  if (name === 'Error' && className === name) return name;
  const isUnnamed = name === 'error' || isArray(value);
  const known = isUnnamed && ask({ value }, (reader, error) => reader.type?.(error));
  if (known) return known;
  if (!isError(value)) return name && isErrorName(name) ? name : className;
  // `class DatabaseError extends Error {}` inherits the name `Error`, which says less.
  if (name && name !== 'Error') return name;
  return isErrorName(className) ? className : 'Error';
}

/** What a value says of itself, unmasked and uncut. It is empty if the value says nothing. */
export function ownMessageOf(value: unknown): string {
  if (typeof value === 'function') return getText(value, 'name') ?? '';
  if (!isObject(value)) return String(value) || '(empty)';
  if (isArray(value)) return '';
  return textOf(get(value, 'message')) || describeResponse(value) || describeEvent(value) || '';
}

/** A message may be a number, or a server's whole answer, such as `{ error: { message } }`. */
function textOf(message: unknown): string | undefined {
  if (typeof message === 'string' || typeof message === 'number') return `${message}`;
  if (isArray(message)) return message.slice(0, MAX_PARTS).filter(isText).join('; ');
  return [
    get(get(message, 'error'), 'message'),
    get(message, 'message'),
    get(message, 'error'),
  ].find(isText);
}

function isText(value: unknown): value is string {
  return typeof value === 'string';
}

function isErrorName(name: string): boolean {
  return /(?:Error|Exception)$/.test(name);
}

/** A `Response`, or what axios or React Router has made of one. */
function describeResponse(value: object): string | undefined {
  if (
    isError(value) ||
    typeof get(value, 'status') !== 'number' ||
    getText(value, 'statusText') === undefined
  )
    return undefined;
  const url = getText(value, 'url');
  return words(
    'HTTP',
    Number(get(value, 'status')),
    getText(value, 'statusText'),
    url && `from ${url}`,
  );
}

function describeEvent(value: object): string | undefined {
  const type = getText(value, 'type');
  if (!type || typeof get(value, 'stopPropagation') !== 'function') return undefined;
  const target = get(value, 'target');
  const tag = getText(target, 'localName');
  const address = ['src', 'href', 'url', 'responseURL']
    .map((key) => getText(target, key))
    .find(Boolean);
  return words(type, 'event', tag && `on <${tag}>`, address);
}

function words(...parts: (string | number | undefined)[]): string {
  return parts.filter(Boolean).join(' ');
}
