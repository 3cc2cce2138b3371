import type { Redactor } from '@causeline/core';
import { get, getText, isError, isObject, put, safely } from '@causeline/core/base';
import { warn } from '@causeline/core/for-integrations';
import { isCopy, jsonOf } from './copy.js';
import { type Mask, createMask } from './mask.js';
import { errorIn } from './stand-in.js';

const SERIALIZERS: unique symbol = /* @__PURE__ */ Symbol.for('pino.serializers');

const AS_IT_IS: Redactor = { text: (text) => text, field: (_, value) => value };

type Serializer = (value: unknown) => unknown;

/** What is used of a pino logger. */
export interface Logger {
  readonly [SERIALIZERS]: Readonly<Record<string, Serializer | undefined>>;
  readonly levels: { readonly labels: Readonly<Record<number, string>> };
  child(bindings: object): Logger;
  bindings(): Record<string, unknown>;
}

/**
 * A logger and a call's fields, for writing one masked line. A field that has a serializer reaches it
 * as the app gave it, but for an error, and what the serializer makes of it is masked.
 */
export function maskedView(
  logger: Logger,
  fields: object,
  mask: Mask,
  errors: readonly unknown[],
): [view: Logger, fields: Record<string, unknown>] {
  const serializers = { ...logger[SERIALIZERS] };
  const masked: Record<string, unknown> = {};
  for (const [key, value] of Object.entries(fields) as [string, unknown][]) {
    const own = Object.hasOwn(serializers, key) ? serializers[key] : undefined;
    const isMasked = isCopy(value) || errors.includes(errorIn(value));
    put(masked, key, isMasked ? mask(value) : own ? value : mask(value, key, fields));
    const serialize =
      own && (isMasked ? guarded(own, key) : (given: unknown) => mask(own(given), key));
    put(serializers, key, (given: unknown) => withJson(serialize ? serialize(given) : given));
  }

  const view = Object.create(logger, {
    [SERIALIZERS]: { value: serializers, writable: true },
    onChild: { value: () => {} },
  }) as Logger;
  maskBindings(logger, view, mask);
  return [view, masked];
}

/** pino's `redact` clones a value, and the clone of an error has no message and no `toJSON`. */
export function withJson(value: unknown): unknown {
  return createMask(AS_IT_IS, jsonOf)(value);
}

/** A report names an error among its data by its `name`, which pino's JSON calls `type`. */
export function withTitles(fields: object): object {
  const titleOf = (value: object): string | undefined => {
    const type = value !== fields && isError(value) && getText(value, 'type');
    return type ? `${type}: ${getText(value, 'message') ?? ''}` : undefined;
  };
  return createMask(AS_IT_IS, titleOf)(fields) as object;
}

/** `options` are those of a child that is being made. */
export function hasSerializer(logger: Logger, key: string, options?: unknown): boolean {
  return [logger[SERIALIZERS], get(options, 'serializers')].some((all) => get(all, key));
}

export function serializerOf(logger: Logger, key: string): unknown {
  return logger[SERIALIZERS][key];
}

/** A value for a placeholder such as `%o`, as the app's `redact` leaves it. */
export function redacted(logger: Logger, value: unknown): unknown {
  const stringify = get(stateOf(logger, 'formatOpts'), 'stringify');
  if (!isObject(value) || jsonOf(value) || typeof stringify !== 'function') return value;
  return safely((): unknown => JSON.parse(stringify(value) as string));
}

/** A call's fields and its logger's bindings, as the logger's own `formatters.log` leaves them. */
export function fieldsAsLogged(logger: Logger, fields: object): Record<string, unknown> {
  const format = get(stateOf(logger, 'formatters'), 'log') as
    | ((given: object) => object)
    | undefined;
  return safely(() => asLogged(logger, format ? format(fields) : fields)) ?? {};
}

export function messageAsLogged(logger: Logger, message: string | undefined): string | undefined {
  const key = stateOf(logger, 'messageKey') as string;
  return message && safely(() => getText(asLogged(logger, { [key]: message }), key));
}

/** A child's bindings are the fields as the app's serializers and its `redact` leave them. */
function asLogged(logger: Logger, fields: object): Record<string, unknown> {
  // This hook rewrites the finished line, so there is no telling what it hides.
  if (get(stateOf(logger, 'hooks'), 'streamWrite')) return {};
  return logger.child(fields).bindings();
}

function stateOf(logger: Logger, name: string): unknown {
  return get(logger, symbolOf(logger, name) ?? '');
}

/** pino keeps a logger's state under symbols, which differ from one copy of pino to the next. */
function symbolOf(logger: object | null, name: string): symbol | undefined {
  if (!logger) return undefined;
  return (
    Object.getOwnPropertySymbols(logger).find(
      ({ description }) => description === `pino.${name}`,
    ) ?? symbolOf(Object.getPrototypeOf(logger) as object | null, name)
  );
}

/** A copy may lack what a serializer expects deep in an error, and that must not make logging throw. */
function guarded(serializer: Serializer, key: string): Serializer {
  return (value) => {
    try {
      return serializer(value);
    } catch (error) {
      if (!isCopy(value)) throw error;
      warn(`pino's serializer for "${key}" threw for a masked error, and was passed over`, error);
      return value;
    }
  };
}

/** pino keeps a logger's bindings as JSON text. */
function maskBindings(logger: Logger, view: Logger, mask: Mask): void {
  const key = symbolOf(logger, 'chindings');
  const text = key && get(logger, key);
  if (!key || typeof text !== 'string') return;
  const bindings = safely((): unknown => JSON.parse(`{${text.slice(1)}}`));
  const masked = mask(bindings);
  if (masked !== bindings && isObject(masked))
    put(view, key, `,${JSON.stringify(masked).slice(1, -1)}`);
}
