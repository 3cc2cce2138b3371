import {
  get,
  getText,
  indexesOf,
  isArray,
  isError,
  isObject,
  isOpaque,
  safely,
  tagOf,
} from '../base/inspect.js';
import { IS_PAGE } from '../base/target.js';
import { MASK } from '../model/mask.js';
import { type Subject, ask } from '../readers/index.js';
import { parsed } from '../readers/reader.js';
import { isEmail } from './emails.js';
import { isBound, nameOf } from './fields.js';
import { givenTexts } from './given.js';
import { type IsSecret, isRuleText } from './keys.js';
import { MIN_LITERAL } from './literals.js';

// These bound the work of searching one failure, and of masking what is found in each text.
const MAX_VALUES = 4000;
const MAX_KEYS = 200;
const MAX_TEXT = 16_384;
const MAX_CHARACTERS = 262_144;
const MAX_FOUND = 200;

/** Under a secret's name, such as `auth`, a shorter text is more likely a user's name or a role. */
const MIN_NESTED_SECRET = 12;

/** What `fetch` takes as `credentials`. */
const NO_SECRET = /^(?:include|omit|same-origin|none|null|undefined|true|false)$/;

/** Values to mask wherever they recur, and values that may be ordinary words, to mask only in quotes. */
export interface Literals {
  readonly anywhere: Set<string>;
  readonly quoted: Set<string>;
}

interface Found {
  /** To mask in the whole report. */
  readonly secrets: Literals;
  /**
   * What a reader knows was sent or given, to mask in errors' fields and in a library's own message.
   * A field's name is not proof enough: a `body` may as well be the answer, with the error's code in it.
   */
  readonly inputs: Literals;
  /** Whether any of the secrets is one only for having been bound to a query. */
  readonly hasBound: boolean;
}

interface Detectors {
  readonly isSecret: IsSecret;
  /** The secrets that a text holds by their form, or after a name. */
  readonly secretsIn: (text: string) => readonly string[];
  /** False if e-mail addresses are to stay. */
  readonly personal: boolean;
}

/** What is known of a value from where it lies. */
type Role = 'field' | 'input' | 'in a secret' | 'secret' | 'bound';

/** Searches errors for secrets and inputs, at any depth, the shallowest first. It writes nothing. */
export function search(
  errors: readonly Subject[],
  { isSecret, secretsIn, personal }: Detectors,
): Found {
  const found = { secrets: emptyLiterals(), inputs: emptyLiterals(), hasBound: false };
  const queue: { readonly value: unknown; readonly role: Role }[] = [];
  const enqueue = (value: unknown, role: Role): number => queue.push({ value, role });
  const roots = new Set<unknown>();
  const seen = new Map<unknown, Role>();
  let names = '';
  let characters = 0;
  let given: Set<string> | undefined;

  for (const { value, carrier } of errors) {
    roots.add(value);
    enqueue(value, 'field');
    if (carrier) enqueue(carrier, 'field');
  }
  for (const error of errors) {
    ask(error, (reader, known) => {
      enqueue(reader.secrets?.(known), 'bound');
      enqueue(reader.inputs?.(known), 'input');
      if (names.length < MAX_TEXT) names += ` ${reader.names?.(known).join(' ')}`;
    });
  }
  // A bound value `users` must not mask the table of that name.
  const words = new Set(names.split(/[^\w-]+/));
  const isReadable = (text: string): boolean =>
    words.has(text) || (!IS_PAGE && (given ??= givenTexts(errors, isSecret)).has(text));

  function readText(text: string, role: Role): void {
    const json = parsed(text);
    if (json !== text) enqueue(json, role === 'secret' ? 'in a secret' : role);
    if (
      role === 'secret' ||
      (role === 'in a secret' && text.length >= MIN_NESTED_SECRET && !isEmail(text))
    ) {
      for (const part of partsOf(text)) add(found.secrets, part, part.length >= MIN_LITERAL);
    } else if (role === 'bound') {
      if (text.length >= MIN_LITERAL && !isReadable(text)) {
        add(found.secrets, text, true);
        found.hasBound = true;
      }
    } else if (role !== 'field' && !isReadable(text) && (personal || !isEmail(text))) {
      add(found.inputs, text);
    }

    if (
      json === text &&
      text.length >= 6 &&
      (characters += Math.min(text.length, MAX_TEXT)) < MAX_CHARACTERS
    ) {
      for (const secret of secretsIn(text.slice(0, MAX_TEXT)))
        for (const part of partsOf(secret)) add(found.secrets, part);
    }
  }

  function readObject(value: object, role: Role): void {
    // An object that is met again as a secret or an input is searched again as that.
    if (seen.has(value) && (role === 'field' || seen.get(value) !== 'field')) return;
    seen.set(value, role);
    if (queue.length > MAX_VALUES + errors.length && !roots.has(value)) return;
    forEachField(value, (key, field, owner) => enqueue(field, roleOf(key, field, owner, role)));
  }

  function roleOf(key: string, field: unknown, owner: object, above: Role): Role {
    // Mongoose keeps the error about a password under that name.
    if (isError(field) || isLexed(field)) return 'field';
    if (isSecret(nameOf(key, owner), field) && !isRuleText(field)) return 'secret';
    if (above === 'secret') return isArray(owner) ? above : 'in a secret';
    return above === 'field' && isBound(key, owner) ? 'bound' : above;
  }

  // The queue grows as it is read.
  for (const { value, role } of queue) {
    if (typeof value === 'string') readText(value, role);
    else if (isObject(value)) readObject(value, role);
    else if (typeof value === 'number' && (role === 'secret' || role === 'bound'))
      readText(`${value}`, role);
  }
  return found;
}

/** A parser's token is a word of the source, and has a place in it. */
function isLexed(value: unknown): boolean {
  return typeof get(value, 'line') === 'number' || typeof get(value, 'startLine') === 'number';
}

function emptyLiterals(): Literals {
  return { anywhere: new Set(), quoted: new Set() };
}

function add(
  { anywhere, quoted }: Literals,
  value: string,
  isDistinct = value.length >= MIN_LITERAL && !/^[A-Z]?[a-z]+$/.test(value),
): void {
  const set = isDistinct ? anywhere : quoted;
  if (
    value &&
    set.size < MAX_FOUND &&
    value.length <= MAX_TEXT &&
    !value.includes(MASK) &&
    !NO_SECRET.test(value)
  )
    set.add(value);
}

/** A secret, and the token or the cookies' values inside it. */
function partsOf(secret: string): string[] {
  const inner = /^(?:Bearer|Basic|Token) |^[\w.-]+=[^=]/i.test(secret)
    ? secret
        .split(/; ?/)
        .filter((part) => !/^(?:path|domain|expires|samesite|max-age)=/i.test(part))
        .map((part) => part.replace(/^[\w.-]+[ =]/, ''))
    : [];
  return [
    secret,
    ...inner.filter((part) => part.length >= 8 && !/^(?:HttpOnly|Partitioned)$/i.test(part)),
  ];
}

/** Visits a value's fields, hidden ones too. A getter is left alone unless it is listed. */
function forEachField(
  value: object,
  visit: (key: string, field: unknown, owner: object) => unknown,
): void {
  const tag = tagOf(value);
  if (tag.startsWith('URL')) {
    visit('', getText(value, 'href') ?? `?${safely(() => `${value as RegExp}`)}`, value);
  } else if (tag === 'Request' || tag === 'Response') {
    for (const key of ['url', 'headers']) visit(key, get(value, key), value);
  } else if (isError(value) || !isOpaque(value)) {
    const owner =
      tag === 'Map' || tag === 'Headers'
        ? (safely(() => Object.fromEntries(value as Map<string, unknown>)) ?? {})
        : value;
    for (const key of namesIn(owner)) {
      const property = key !== 'stack' && safely(() => Object.getOwnPropertyDescriptor(owner, key));
      if (property) visit(key, property.enumerable ? get(owner, key) : property.value, owner);
    }
  }
}

function namesIn(owner: object): string[] {
  if (isArray(owner)) return indexesOf(owner, MAX_KEYS);
  return safely(() => Object.getOwnPropertyNames(owner).slice(0, MAX_KEYS)) ?? [];
}
