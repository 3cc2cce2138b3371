// pino turns a logger's bindings into text as they are given, so an error among them must be met there.

import { isObject, put, safely } from '@causeline/core/base';
import { isCopy } from './copy.js';
import { readFailure } from './failure.js';
import { findErrors } from './find.js';
import { type Logger, hasSerializer, withJson } from './pino-view.js';
import { isStandIn } from './stand-in.js';

/** The error among a logger's bindings. Its children inherit it. */
export const BOUND: unique symbol = /* @__PURE__ */ Symbol('causeline.bound');

const WATCHED: unique symbol = /* @__PURE__ */ Symbol('causeline.watched');

export type Bound = Logger & { [BOUND]?: object | undefined; [WATCHED]?: true };

type Bind = (this: Bound, bindings: unknown, options?: unknown) => Bound | undefined;

/** Wraps `child` and `setBindings` of a logger's root. Options never see that root until it is used. */
export function watchBindings(logger: Bound): void {
  if (logger[WATCHED]) return;
  let root = logger;
  while ('onChild' in Object.getPrototypeOf(root)) root = Object.getPrototypeOf(root) as Bound;
  put(root, WATCHED, true, false);

  for (const name of ['child', 'setBindings']) {
    const original = Reflect.get(root, name) as Bind;
    const bind: Bind = function (bindings, options) {
      const found = safely(() => maskErrorsIn(bindings, this, options));
      const child = original.call(this, found?.bindings ?? bindings, options);
      if (found) (child ?? this)[BOUND] = found.error;
      return child;
    };
    put(root, name, bind, false);
  }
}

function maskErrorsIn(
  bindings: unknown,
  logger: Logger,
  options: unknown,
): { readonly error: object; readonly bindings: object } | undefined {
  const errors = findErrors([bindings])?.filter((error) => error !== bindings && !isCopy(error));
  if (!errors?.length || !isObject(bindings)) return undefined;
  const { error, mask } = readFailure(errors, [bindings]);
  const fields = isStandIn(bindings) ? (mask(bindings) as object) : bindings;
  const entries = Object.entries(fields).map(([key, value]: [string, unknown]) => {
    if (!findErrors([{ [key]: value }])) return [key, value];
    return [key, hasSerializer(logger, key, options) ? mask(value) : withJson(mask(value))];
  });
  return { error, bindings: Object.fromEntries(entries) as object };
}
