import type { Level, Link } from '@causeline/core';
import { get, getText, isObject, safely } from '@causeline/core/base';
import { copyOf } from './copy.js';
import { type Failure, additionsOf, readFailure, reportFailure } from './failure.js';
import { hasStack, isContainer } from './find.js';
import { fill, maskMessage } from './message.js';
import { passedOnAs } from './originals.js';
import {
  type Logger,
  fieldsAsLogged,
  maskedView,
  messageAsLogged,
  redacted,
  withTitles,
} from './pino-view.js';
import { errorIn, isStandIn } from './stand-in.js';
import { rebuild } from './winston-error.js';

/** A call of one of pino's log methods that carries an error. */
export interface Call {
  readonly logger: Logger;
  readonly args: readonly unknown[];
  readonly errors: readonly object[];
  readonly errorKey: string;
  /** The level to report at, if any. */
  readonly level: Level | undefined;
  /** Whether the app has a `redact`, or its own serializer for errors. */
  readonly hidesFields: boolean;
}

/** Reports a call's error, and gives the logger and the arguments that write its masked line. */
export function maskCall(call: Call): [logger: Logger, args: unknown[]] {
  const { logger, args, errorKey, level } = call;
  const [first, ...rest] = args;
  const hasFields = typeof first === 'object' || first === undefined;
  const [template, ...values] = hasFields ? rest : args;
  // As in `{ message, stack: error.stack }`. The fields stay as they are, and the stack tells the error.
  const isSpread = isObject(first) && isContainer(first) && hasStack(first);
  const isRecord =
    isSpread || (isObject(first) && !call.errors.includes(first) && !isHttpMessage(first));
  const found = call.errors.map((error) =>
    isSpread && error === first ? rebuild({ stack: get(first, 'stack') }) : error,
  );
  const given: Record<string, unknown> = isRecord ? { ...first } : {};

  // The named error comes first. If it is a remake, the original has the causes too.
  const named = found.find((error) => error === errorIn(given[errorKey]));
  const others = found.filter((error) => error !== named);
  const original = named && passedOnAs(named);
  const errors = named ? [original ?? named, ...others] : others;
  if (original) given[errorKey] = original;

  const text = textOf([template, ...values]);
  const failure = readFailure(errors, [given, values, text, logger.bindings()]);
  const { error, mask } = failure;

  // pino writes nothing of an error that follows the message. That of a child is written already.
  const loose = (isRecord ? rest : args).find((value) => errorIn(value) === error);
  const key = isObject(loose) && [errorKey, 'error'].find((name) => !given[name]);
  const fields: Record<string, unknown> = {
    ...(isStandIn(first) ? (mask(first) as object) : given),
    ...(key && { [key]: loose }),
  };
  const [view, masked] = maskedView(logger, fields, mask, errors);
  const message = maskMessage(template, values, mask);

  let id: string | undefined;
  if (level && !isPlaceholder(error, given)) {
    const entries = Object.entries(masked).filter(
      ([name]) => !isStandIn(first) && errorIn(fields[name]) !== error,
    );
    const data = fieldsAsLogged(view, Object.fromEntries(entries));
    if (!(errorKey in given)) delete data[errorKey];
    id = reportFailure(failure, {
      level,
      mechanism: 'pino',
      message: messageAsLogged(view, textOf(message.map((part) => redacted(logger, part)))),
      fields: withTitles(data),
    });
  }
  const isLive = isObject(first) && !isRecord && !errors.includes(first);
  const shown = call.hidesFields
    ? causesAsShown(failure, logger, errorKey)
    : failure.links.slice(1);
  return [view, [isLive ? first : { ...masked, ...additionsOf(shown, id) }, ...message]];
}

/** Each cause with only what the app's serializer and its `redact` would leave of it as the error. */
function causesAsShown({ links, maskStrictly }: Failure, logger: Logger, key: string): Link[] {
  return links.slice(1).flatMap(({ parentId: _, source: __, ...alone }, index) => {
    const copy = copyOf(new Error(), [{ ...alone, id: 0 }], maskStrictly);
    const [view, fields] = maskedView(logger, { [key]: copy }, maskStrictly, [copy]);
    const shown = safely(() => view.child(fields).bindings()[key]);
    if (!isObject(shown)) return [];
    const kept = Object.entries(shown).filter(([name]) => Object.hasOwn(alone.data ?? {}, name));
    const data = kept.length > 0 ? Object.fromEntries(kept) : undefined;
    return { ...links[index + 1], message: getText(shown, 'message') ?? '', data } as Link;
  });
}

function textOf([template, ...values]: readonly unknown[]): string | undefined {
  return typeof template === 'string' ? fill(template, values)[0] : undefined;
}

/** pino knows a request or a response that is given in place of the fields, and picks from it. */
function isHttpMessage(value: object): boolean {
  const isRequest = ['method', 'headers', 'socket'].every((key) => get(value, key));
  return isRequest || typeof get(value, 'setHeader') === 'function';
}

/** pino-http makes this up for a 5xx answer whose error it has not seen. A framework's hook has. */
function isPlaceholder(error: object, fields: object): boolean {
  return Object.values(fields).some(
    (response) =>
      typeof get(response, 'setHeader') === 'function' &&
      getText(error, 'message') ===
        `failed with status code ${get(response, 'statusCode') as number}`,
  );
}
