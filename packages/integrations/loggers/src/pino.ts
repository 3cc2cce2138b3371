import { get, isObject } from '@causeline/core/base';
import { warn } from '@causeline/core/for-integrations';
import { isCopy } from './copy.js';
import { readFailure } from './failure.js';
import { findErrors, isWholeError } from './find.js';
import type { LoggerErrorsOptions } from './levels.js';
import { watchOriginals } from './originals.js';
import { BOUND, type Bound, watchBindings } from './pino-bindings.js';
import { maskCall } from './pino-call.js';
import { pinoLevels } from './pino-levels.js';
import { type Logger, serializerOf, withJson } from './pino-view.js';
import { errorIn, isFailed } from './stand-in.js';

type Method = (this: Bound, ...args: unknown[]) => void;
type LogMethod = (this: Bound, args: unknown[], method: Method, level: number) => void;

/** The options of pino that are wrapped. */
interface PinoOptions {
  readonly errorKey?: string;
  readonly hooks?: { readonly logMethod?: LogMethod };
  readonly serializers?: Readonly<Record<string, (value: unknown) => unknown>>;
  readonly onChild?: (child: Logger) => void;
}

/**
 * Makes pino report the errors that it logs, and mask their lines: `pino(pinoErrors(options))`.
 * It returns the app's options with its own, and leaves the given object as it is.
 *
 * - Of several errors, the first that no other wraps is reported.
 * - A plain object with a `message`, under `err` or `error`, counts as an error.
 * - A failed result or a command's failure is reported as `capture` reports it, with every layer.
 *   It keeps its shape in the line, where a command's `args` are withheld.
 * - Text alone, as in `error(err.message)`, is neither reported nor masked.
 * - Causeline's own warnings are not reported, so the logger can be `onInternalError`.
 * - A call below the logger's `level`, or one that your `hooks.logMethod` drops, is not reported.
 * - The logger's or child's serializers, `formatters.log` and `redact` also apply to the report's
 *   `data`, so they run twice. Serializers get a masked copy of the error, of the same class. One
 *   that throws is skipped, with a warning. To hide an error's own field everywhere, use `init`'s
 *   `redact`.
 * - With `hooks.streamWrite`, which may hide any part of a line, the report has the error but no
 *   `data`.
 * - The first child of a logger that has not logged yet is searched for errors only under `err` and
 *   `error`.
 * - What a `mixin` adds is not masked, except an error under `err`.
 * - pino-http's `failed with status code 500` is not reported. A framework's hook reports the real
 *   error.
 */
export function pinoErrors<Options extends object>(
  pinoOptions: Options = {} as Options,
  options: LoggerErrorsOptions = {},
): Options {
  checkPinoOptions(pinoOptions);
  const levelToReport = pinoLevels(pinoOptions, options);
  const { errorKey = 'err', hooks, serializers, onChild } = pinoOptions as PinoOptions;
  const ownHook = hooks?.logMethod;
  const ownSerializer = serializers?.[errorKey] ?? serializers?.['err'];
  let justBound: object | undefined;
  watchOriginals();

  const logMethod: LogMethod = function (args, method, value) {
    watchBindings(this);
    const bound = this[BOUND];
    const errors = findErrors(args) ?? (bound && [bound]);
    if (!errors) return method.apply(this, args);
    let masked: [Logger, unknown[]] = [this, args];
    try {
      const level = levelToReport(value, this.levels.labels[value] ?? '');
      const isAsOurs = !ownSerializer && serializerOf(this, errorKey) === serializeError;
      const hidesFields = !isAsOurs || !!(get(pinoOptions, 'redact') ?? get(this, 'redact'));
      masked = maskCall({ logger: this, args, errors, errorKey, level, hidesFields });
    } catch (error) {
      warn('a call of pino could not be read, and is logged as it is', error);
    }
    method.apply(...masked);
  };

  /** The app's hook comes first, so it sees the call as it was made, and may change or drop it. */
  const afterOwnHook: LogMethod = function (args, method, value) {
    const proceed: Method = function (...changed) {
      logMethod.call(this, changed, method, value);
    };
    ownHook?.call(this, args, proceed, value);
  };

  /** An error from a mixin, or among the bindings of a logger that is not watched yet, comes only here. */
  function serializeError(given: unknown, own = ownSerializer): unknown {
    // pino-http has put pino's own serializer in front.
    const raw = get(given, 'raw');
    const source = isObject(raw) && isWholeError(raw) ? raw : given;
    let value = given;
    if (isObject(source) && !isCopy(source) && (isWholeError(source) || isFailed(source))) {
      justBound = errorIn(source);
      value = readFailure([justBound], []).mask(source);
    }
    return own ? own(value) : asJson(value);
  }

  return {
    ...pinoOptions,
    hooks: { ...hooks, logMethod: ownHook ? afterOwnHook : logMethod },
    serializers: {
      error: (given: unknown) => serializeError(given, asJson),
      ...serializers,
      [errorKey]: serializeError,
    },
    onChild(child: Bound) {
      watchBindings(child);
      if (justBound && [errorKey, 'error'].some((key) => key in child.bindings()))
        child[BOUND] = justBound;
      justBound = undefined;
      onChild?.call(this, child);
    },
  };
}

function asJson(value: unknown): unknown {
  return isCopy(value) ? withJson(value) : value;
}

function checkPinoOptions(given: unknown): void {
  const isLoggerOrStream = ['child', 'write'].some((key) => typeof get(given, key) === 'function');
  if (!isObject(given) || isLoggerOrStream) {
    throw new TypeError(
      "Causeline pinoErrors: pass pino's options first, as in pino(pinoErrors({ level: 'info' }), destination).",
    );
  }
  if ('reportLevel' in given) {
    throw new TypeError(
      'Causeline pinoErrors: "reportLevel" goes in the second argument, as in pinoErrors({}, { reportLevel: \'warn\' }).',
    );
  }
}
