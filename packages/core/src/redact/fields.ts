import { get, getText, isArray, isObject, keysOf, tagOf } from '../base/inspect.js';
import { IS_PAGE } from '../base/target.js';
import { MASK, type Mask, OMITTED } from '../model/mask.js';
import { isCard } from './cards.js';
import { type IsSecret, isRuleText } from './keys.js';

const QUERY = /* @__PURE__ */ setOf(
  'params searchParams query query_string qs url.query http.query',
);
const BOUND_VALUES = /* @__PURE__ */ setOf(
  'params parameters bindings bind binds values replacements',
);
const PROCESS_OUTPUT = /* @__PURE__ */ setOf('stdout stderr stdio env envPairs');
const OUTPUT_BESIDE_STDOUT = /* @__PURE__ */ setOf('output all ipcOutput');

const LONG_WORD = /[\w+-]{16,}/g;

/** What to write for a field: its value, a mask, or a note that it was there. */
export function maskField(
  key: string,
  value: unknown,
  owner: unknown,
  isSecret: IsSecret,
  maskText: Mask,
): unknown {
  if (value === undefined || value === null || value === '' || typeof value === 'boolean')
    return value;
  if ((isSecret(nameOf(key, owner), value) && !isRuleText(value)) || isBound(key, owner))
    return MASK;
  if (Number.isInteger(value) && isCard(`${value as number}`)) return MASK;
  if (isProcessOutput(key, owner) || isRequestBody(key, owner)) return OMITTED;
  if (QUERY.has(key) && !isArray(value)) return maskQuery(value, maskText);
  return IS_PAGE ? value : maskNodeField(key, value, owner);
}

function maskNodeField(key: string, value: unknown, owner: unknown): unknown {
  // Short flags tell their meaning only together with their command.
  if (key === 'spawnargs' && isArray(value))
    return [getText(owner, 'path'), ...value.map(quoted)].join(' ');
  // An address that cannot be parsed has its credentials in no reliable place, and may be a token itself.
  if (
    (key === 'input' || key === 'base') &&
    typeof value === 'string' &&
    get(owner, 'code') === 'ERR_INVALID_URL'
  ) {
    return value.replace(/^(\w+:\/\/)?[^]*@/, `$1${MASK}@`).replace(LONG_WORD, maskIfRandom);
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
  return BOUND_VALUES.has(key) && (getText(owner, 'query') ?? getText(owner, 'sql')) !== undefined;
}

function isProcessOutput(key: string, owner: unknown): boolean {
  const isOfAProcess = OUTPUT_BESIDE_STDOUT.has(key) && keysOf(owner).includes('stdout');
  return isOfAProcess || PROCESS_OUTPUT.has(key);
}

function isRequestBody(key: string, owner: unknown): boolean {
  return (
    (key === 'data' || key === 'body') &&
    getText(owner, 'method') !== undefined &&
    isObject(get(owner, 'headers'))
  );
}

/** Names such as `key` are secret only in an address, of which a query is a part. */
function maskQuery(query: unknown, maskText: Mask): unknown {
  const mask = (pairs: string): string => maskText(`?${pairs}`).slice(1);
  if (tagOf(query) === 'URLSearchParams') return mask(`${query as string}`);
  if (typeof query === 'string') return /^\S{1,65536}$/.test(query) ? mask(query) : query;
  if (tagOf(query) !== 'Object') return query;
  return Object.fromEntries(
    keysOf(query).map((name) => {
      const value = get(query, name);
      const isSecret = mask(`${name}=${getText(query, name)?.slice(0, 256) ?? 0}`).endsWith(
        `${name}=${MASK}`,
      );
      return [name, isSecret ? MASK : value];
    }),
  );
}

/** A name such as `my-service-prod-01` or `createOrderInvoice` stays. */
function maskIfRandom(word: string): string {
  return /\d[A-Za-z]|[A-Z]{2}[a-z]/.test(word) ? MASK : word;
}

function quoted(argument: unknown): unknown {
  return typeof argument === 'string' && /\s/.test(argument) ? JSON.stringify(argument) : argument;
}

function setOf(names: string): ReadonlySet<string> {
  return new Set(names.split(' '));
}
