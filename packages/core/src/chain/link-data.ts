import {
  get,
  getText,
  isArray,
  isError,
  isObject,
  isOpaque,
  keysOf,
  safely,
} from '../base/inspect.js';
import { type JsonObject, compact } from '../base/json.js';
import { IS_PAGE } from '../base/target.js';
import type { Redactor } from '../model/adapter.js';
import { type CallFields, callFieldsOf } from '../model/call.js';
import { type Link, ORIGINAL_LINK, isMember } from '../model/link.js';
import { type Subject, ask } from '../readers/index.js';
import { type Facts, facts, labelsOf } from '../readers/reader.js';
import { errorOf } from '../readers/result.js';
import { keysIn } from '../redact/inputs.js';
import type { FieldRedactor, LearningRedactor, StrictRedactor } from '../redact/redactor.js';
import { maskRequestPath } from '../redact/urls.js';
import { type Field, FACT_DEPTH, asPlain, fieldsOf, readData } from './data.js';
import { MORE } from './fit-data.js';
import type { ChainNode } from './walk.js';

/** Properties that a link holds elsewhere than in its data. */
const NOT_DATA = new Set(['stack', 'cause', 'causeError', 'causeStackTrace']);

// data.value, failures[0].reason
const NESTED = /^(?!errors\[\d+\]$).+[.[]/;

/** A DOMException keeps its code on the prototype, and http-errors its status. */
const INHERITED = ['code', 'status', 'statusCode'];

/**
 * A link's data, from three kinds of field. What the app gave on purpose is only masked. Of a known
 * shape, its reader's facts are sent. Of any other, what is a fact by its name or its form.
 */
export function dataOf(
  node: ChainNode,
  type: string,
  redactor: LearningRedactor,
): JsonObject | undefined {
  const { value, carrier, children, repeats } = node;
  const call = IS_PAGE ? undefined : callFieldsOf(value);
  if (!IS_PAGE && children.isBare && !carrier && !call && repeats.length === 0) return undefined;
  const { strict } = redactor;
  // The redactor of an older copy has no `facts`.
  const unknown = strict?.facts ?? strict;
  // For a value under `carrier`, `cause` or `items`, whose fields are masked as top-level ones.
  const listed = strict && { ...strict, within: () => unknown ?? strict };
  const links = new Set<string>();
  for (const child of children.list) if (!isMember(child)) links.add(child.source);
  if (children.members !== undefined) links.add('errors');

  const given = links.has('data') ? undefined : node.given;
  if (isObject(given)) links.add('data');
  const known = strict && factsIn(node);
  const knownCause = strict && factsIn({ value: children.record });
  const own = ownFields(node, type, links, unknown, listed);
  // The fields that a deserialized error could not take as properties are still in its link.
  const original = get(value, ORIGINAL_LINK) as Link | undefined;
  const fields = (
    known ? knownFields(known, own, strict).filter(({ key }) => !links.has(key)) : own
  ).concat(
    fieldsOf(carrier && carriedWith(carrier, value), listed),
    fieldsOf(
      children.record && { cause: knownCause ?? children.record },
      knownCause ? strict : listed,
    ),
    fieldsOf(original?.data, listed).filter(({ key }) => isErrorPart(key)),
    fieldsOf(given),
    fieldsOf(call && withMaskedPaths(call, strict ?? redactor)),
  );

  // What lies deeper in a field is copied with that field.
  for (const key of repeats)
    if (!NESTED.test(key)) fields.push({ owner: { [key]: '[Listed above]' }, key });
  return readData(fields, redactor, undefined, (known ?? knownCause) ? FACT_DEPTH : undefined);
}

/** A path may hold an e-mail address or a token, like any text that the app has not chosen to send. */
function withMaskedPaths(fields: CallFields, { text }: Redactor): CallFields {
  const [call, stillConnecting] = [fields.call, fields.stillConnecting].map(
    (one) => one && { ...one, path: maskRequestPath(one.path, text) },
  );
  return compact<CallFields>({ ...fields, call, stillConnecting });
}

/** What a carrier holds beside its error, under one name, so that none of it passes for the error's own. */
function carriedWith(carrier: unknown, error: unknown): object | undefined {
  const others = (isOpaque(carrier) ? [] : keysOf(carrier))
    .map((key) => [key, get(carrier, key)] as const)
    .filter(([, field]) => field !== undefined && errorOf(field) !== error);
  return others.length > 0 ? { carrier: Object.fromEntries(others) } : undefined;
}

function factsIn(subject: Subject): Facts | undefined {
  return ask(subject, (reader, error) =>
    facts(reader.facts(error), isArray(error) ? {} : labelsOf(error)),
  );
}

/** A reader's facts, the fields that the app allows, and a mark that names the others. */
function knownFields(known: Facts, own: readonly Field[], strict: StrictRedactor): Field[] {
  const allowed = own.filter(({ key }) => strict.isAllowed?.(key));
  const others = own
    .filter(
      (field) => !allowed.includes(field) && !(field.key in known) && get(field.owner, field.key),
    )
    .map(({ key }) => [key, true]);
  const mark = { [MORE]: get(own[0]?.owner, MORE) ?? keysIn(Object.fromEntries(others)) };
  return fieldsOf(known, strict).concat(allowed, fieldsOf(mark, strict));
}

/** Whether a field of this name would pass for a part of the error that it is set on. */
export function isErrorPart(key: string): boolean {
  return key in Error.prototype || NOT_DATA.has(key);
}

function ownFields(
  { value, children }: ChainNode,
  type: string,
  taken: ReadonlySet<string>,
  redactor: FieldRedactor | undefined,
  listed: FieldRedactor | undefined,
): Field[] {
  if (!isObject(value) || (!isError(value) && isOpaque(value))) return [];
  const plain = safely(() => asPlain(value)) ?? value;
  if (isArray(plain)) return children.members ? [] : fieldsOf({ items: plain }, listed);

  const fields = fieldsOf(plain, redactor).filter(({ key }) => {
    if (key === 'name') return getText(value, key) !== type;
    if (key === 'message') return getText(value, key) === undefined;
    return !NOT_DATA.has(key) && !taken.has(key);
  });
  for (const key of INHERITED) {
    if (!taken.has(key) && get(value, key) && !fields.some((field) => field.key === key))
      fields.push({ owner: value, key, redactor });
  }
  return fields;
}
