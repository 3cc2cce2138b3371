import { get, getText, isArray, isError, isObject, ownValue, safely } from '../base/inspect.js';
import { IS_PAGE } from '../base/target.js';
import { ORIGINAL_LINK } from '../model/link.js';
import { ask } from '../readers/index.js';
import { errorOf } from '../readers/result.js';
import { isTraceable } from '../traceable/traceable.js';
import { isPlain, nestedErrors } from './nested.js';

/** A value in a field of another, such as its `cause`. `source` is that field's path. */
export interface Child {
  readonly source: string;
  readonly value: unknown;
}

/** The causes, members and other errors that a value holds. */
export interface Children {
  /** In order of importance: the first leads to the root cause. */
  readonly list: readonly Child[];
  /** The length of `errors`, if the value is an aggregate. */
  readonly members?: number;
  /** How many members are not in `list`. */
  readonly unread?: number;
  /** A plain `cause` that only describes the value, and is not in `list`. */
  readonly record?: object | undefined;
  /** The value has a message, a stack, perhaps an error as its cause, and nothing else to read. */
  readonly isBare?: true;
}

const NONE: Children = { list: [] };

/** Lists what counts as a link below a value, reading at most `limit` members of an aggregate. */
export function childrenOf(parent: unknown, limit: number, recordsAsData = false): Children {
  if (!isObject(parent) || ArrayBuffer.isView(parent)) return NONE;
  const names = (!isArray(parent) && safely(() => Object.getOwnPropertyNames(parent))) || [];
  // Most errors have only a message and a cause. `isBare` lets later stages skip their fields.
  const cause = causeOf(parent);
  if (!IS_PAGE && hasNoFields(parent, names) && (cause === undefined || isError(cause)))
    return { list: cause ? [{ source: 'cause', value: cause }] : [], isBare: true };
  return childrenAmong(parent, names, cause, limit, recordsAsData);
}

function hasNoFields(error: object, names: readonly string[]): boolean {
  const prototype: unknown = safely(() => Object.getPrototypeOf(error));
  return (
    (prototype === Error.prototype || prototype === TypeError.prototype) &&
    names.includes('message') &&
    names.every(isStandard) &&
    getText(error, 'message') !== undefined
  );
}

function isStandard(name: string): boolean {
  return name === 'stack' || name === 'message' || name === 'cause';
}

function childrenAmong(
  parent: object,
  names: readonly string[],
  cause: unknown,
  limit: number,
  recordsAsData: boolean,
): Children {
  const list: Child[] = [];
  const add = (source: string, value: unknown): void => {
    if (value !== undefined) list.push({ source, value });
  };

  const causeError = get(parent, 'causeError');
  if (!Object.is(causeError, cause)) add('causeError', causeError);
  // A Traceable gives its cause a stack, which makes any value worth a link.
  const mayBeData = cause !== undefined && isError(parent) && !get(parent, 'causeStackTrace');
  const isRecord = mayBeData && isPlainLeaf(cause);
  const isEmpty = isRecord
    ? safely(() => Reflect.ownKeys(cause).length) === 0
    : mayBeData && recordsAsData && cause === null;
  const record = isRecord && recordsAsData && !isEmpty ? cause : undefined;
  if (!isEmpty && !record) add('cause', cause);

  const errors = membersOf(parent, limit);
  const members = Number(get(errors, 'length') ?? 0);
  const read = Math.min(members, limit);
  for (let index = 0; index < read; index++) {
    list.push({ source: `errors[${index}]`, value: get(errors, index) });
  }

  const isSuppressedError = names.includes('suppressed') && names.includes('error');
  const nested: [string, object][] = [];
  for (const name of names) {
    // Looking at `stack` would make the engine format it, which most links never need.
    if (isStandard(name) || name === 'causeError') continue;
    const value = ownValue(parent, name);
    const isSuppressed = isSuppressedError && (name === 'error' || name === 'suppressed');
    if (isSuppressed || isError(errorOf(value))) add(name, value);
    // An aggregate's members are listed, and a Traceable's data is the app's own choice.
    else if (isObject(value) && value !== errors && !(name === 'data' && isTraceable(parent))) {
      nested.push(...nestedErrors(value, name));
    }
  }
  if (nested.length > 0 && !ask({ value: parent }, ({ coversNested }) => coversNested)) {
    for (const [path, value] of nested) add(path, value);
  }
  // A deserialized error's links keep the order that they had, and with it their root cause.
  if (get(parent, ORIGINAL_LINK)) list.sort((a, b) => originalId(a) - originalId(b));
  return errors ? { list, record, members, unread: members - read } : { list, record };
}

/** Whether a cause is a plain object that is no error and leads to none. */
function isPlainLeaf(cause: unknown): cause is object {
  return (
    isPlain(cause) &&
    !isError(errorOf(cause)) &&
    !/(?:Error|Exception)$/.test(getText(cause, 'name') ?? '') &&
    childrenOf(cause, 1).list.length === 0
  );
}

function originalId({ value }: Child): number {
  return Number(get(get(value, ORIGINAL_LINK), 'id') ?? Number.MAX_SAFE_INTEGER);
}

function causeOf(error: object): unknown {
  const cause = get(error, 'cause');
  // VError and its kin offer their cause through a method.
  if (typeof cause !== 'function' || get(cause, 'length') !== 0) return cause;
  return safely((): unknown => cause.call(error));
}

/** `errors`, or a thrown list, makes an aggregate, unless it holds only plain records. */
function membersOf(error: object, limit: number): readonly unknown[] | undefined {
  const errors = isArray(error) ? error : get(error, 'errors');
  if (!isArray(errors)) return undefined;
  const isAggregate = safely(
    () =>
      // The engine's own AggregateError hides the property, under whatever name a subclass takes.
      Object.getOwnPropertyDescriptor(error, 'errors')?.enumerable === false ||
      errors.slice(0, limit).some(isError),
  );
  return isAggregate ? errors : undefined;
}
