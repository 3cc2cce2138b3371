import {
  BOOLEAN,
  FUNCTION,
  OBJECT,
  type Rules,
  feature,
  listOf,
  wholeNumber,
} from '../base/check-options.js';
import { get, getText } from '../base/inspect.js';
import { READ_RULES } from '../chain/read.js';
import type { Adapter } from '../model/adapter.js';
import { RATE_LIMIT_RULES } from '../pipeline/limit/limiter.js';
import { CAP_RULES, type OutboxCaps } from '../pipeline/outbox/caps.js';
import type { PipelineOptions } from '../pipeline/pipeline.js';
import { type RedactOptions, isRegExp } from '../redact/options.js';

/** The options of `init` that every host has. */
export interface CoreOptions<Outbox extends OutboxCaps = OutboxCaps> extends PipelineOptions {
  /** Where reports go. By default they are printed. An entry such as `isProduction && sentry(…)` may be absent. */
  readonly adapters?: readonly (Adapter | false | '' | 0 | null | undefined)[] | undefined;
  /** More keys and patterns to mask, or false to mask nothing. */
  readonly redact?: boolean | RedactOptions | undefined;
  /** Where and how much to store of what could not be sent, or false to store nothing. */
  readonly outbox?: boolean | Outbox | undefined;
  /** How long `flush`, a crash and the end of a process wait for the vendors, 2,000 ms by default. */
  readonly flushTimeout?: number | undefined;
  /** Sets `Error.stackTraceLimit`, or false to leave it. By default the engine's 10 is raised to 50. */
  readonly stackTraceLimit?: number | false | undefined;
  /** Hears of problems with reporting itself, each once. By default they go to `console.warn`. */
  readonly onInternalError?: ((error: Error) => void) | undefined;
  /** Prints one masked line for each decision about an error. `CAUSELINE_DEBUG=1` does the same. */
  readonly debug?: boolean | undefined;
}

/** The rules for the options that every host has, given the host's own settings for the outbox. */
export function coreRules(outbox: object = {}): Rules<CoreOptions> {
  const [isCount] = wholeNumber(0);
  return {
    ...READ_RULES,
    adapters: listOf(
      (entry) => !entry || isAdapter(entry),
      'adapters, such as [sentry(Sentry, { dsn })]',
    ),
    tags: OBJECT,
    beforeReport: FUNCTION,
    ignore: listOf(
      (rule) => typeof rule === 'string' || typeof rule === 'function' || isRegExp(rule),
      'strings, regular expressions, classes and functions',
    ),
    rateLimit: feature(RATE_LIMIT_RULES),
    outbox: feature({ ...CAP_RULES, ...outbox }),
    flushTimeout: [isCount, 'a whole number of milliseconds, 0 or more'],
    stackTraceLimit: [(value) => value === false || isCount(value), 'a whole number, or false'],
    groupBy: FUNCTION,
    onInternalError: FUNCTION,
    debug: BOOLEAN,
  };
}

function isAdapter(value: unknown): boolean {
  return getText(value, 'name') !== undefined && typeof get(value, 'send') === 'function';
}
