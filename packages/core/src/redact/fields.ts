import { get, getText, isArray, isObject, keysOf, tagOf } from '../base/inspect.js';
import { MASK, OMITTED } from '../model/mask.js';
import { isCard } from './cards.js';
import { isRuleText } from './keys.js';
import { maskByForm } from './patterns.js';

const QUERY = /^(?:params|searchParams|query|query_string|qs)$/;
const BOUND_VALUES = /^(?:params|parameters|bindings|binds?|values|replacements)$/;
const PROCESS_OUTPUT = /^(?:stdout|stderr|stdio|env|envPairs)$/;

type IsSecret = (name: string) => boolean;

/** What to write for a field: its value, a mask, or a note that it was there. */
export function maskField(
  key: string,
  value: unknown,
  owner: unknown,
  isSecret: IsSecret,
): unknown {
  if (value === undefined || value === null || value === '' || typeof value === 'boolean')
    return value;
  if ((isSecret(nameOf(key, owner)) && !isRuleText(value)) || isBound(key, owner)) return MASK;
  if (typeof value === 'number' && isCard(`${value}`)) return MASK;
  if (isProcessOutput(key, owner) || isRequestBody(key, owner)) return OMITTED;
  if (QUERY.test(key) && !isArray(value)) return maskQuery(value);
  // Short flags tell their meaning only together with their command.
  if (key === 'spawnargs' && isArray(value))
    return [getText(owner, 'path'), ...value.map(quoted)].join(' ');
  // An address that cannot be parsed has its credentials in no reliable place.
  if (key === 'input' && typeof value === 'string' && get(owner, 'code') === 'ERR_INVALID_URL') {
    return value.replace(/^(\w+:\/\/)?[^]*@/, `$1${MASK}@`);
  }
  return value;
}

/** A value's name may stand beside it: `['--password', 'x']`, `['token:', 'x']`, `{ name: 'Cookie', value: 'x' }`. */
export function nameOf(key: string, owner: unknown): string {
  if (isArray(owner)) {
    const before = getText(owner, Number(key) - 1)?.slice(-80) ?? '';
    return /^[\w-]+$|[\w-]{1,80}(?= ?[:=] ?$)/.exec(before)?.[0] ?? '';
  }
  if (key !== 'value') return key;
  return (
    ['name', 'key', 'path', 'field'].map((label) => getText(owner, label)).find(Boolean) ?? key
  );
}

/** Whether a field holds the values that were bound to a query. */
export function isBound(key: string, owner: unknown): boolean {
  return BOUND_VALUES.test(key) && (getText(owner, 'query') ?? getText(owner, 'sql')) !== undefined;
}

function isProcessOutput(key: string, owner: unknown): boolean {
  const isOfAProcess = /^(?:output|all|ipcOutput)$/.test(key) && keysOf(owner).includes('stdout');
  return isOfAProcess || PROCESS_OUTPUT.test(key);
}

function isRequestBody(key: string, owner: unknown): boolean {
  return (
    (key === 'data' || key === 'body') &&
    getText(owner, 'method') !== undefined &&
    isObject(get(owner, 'headers'))
  );
}

/** Names such as `key` are secret only in an address, of which a query is a part. */
function maskQuery(query: unknown): unknown {
  const mask = (pairs: string): string => maskByForm(`?${pairs}`).slice(1);
  if (tagOf(query) === 'URLSearchParams') return mask(`${query as string}`);
  if (typeof query === 'string') return /^\S{1,8192}$/.test(query) ? mask(query) : query;
  if (tagOf(query) !== 'Object') return query;
  return Object.fromEntries(
    keysOf(query).map((name) => {
      const pair = `${name}=${getText(query, name)?.slice(0, 8) ?? 0}`;
      return [name, mask(pair) === pair ? get(query, name) : MASK];
    }),
  );
}

function quoted(argument: unknown): unknown {
  return typeof argument === 'string' && /\s/.test(argument) ? JSON.stringify(argument) : argument;
}
