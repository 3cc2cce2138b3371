import type { Level } from '@causeline/core';
import type { Rules } from '@causeline/core/base';

/** The options of `pinoErrors` and `winstonErrors`. */
export interface LoggerErrorsOptions {
  /** The least severe level whose errors are reported, `error` by default. `silent` only masks. */
  readonly reportLevel?: string | undefined;
}

/** Every level that pino, npm, syslog and winston's `cli` know, on pino's scale. */
export const SEVERITIES: ReadonlyMap<string, number> = /* @__PURE__ */ new Map([
  ['emerg', 80],
  ['alert', 70],
  ['crit', 60],
  ['critical', 60],
  ['fatal', 60],
  ['error', 50],
  ['warn', 40],
  ['warning', 40],
  ['notice', 35],
  ['help', 34],
  ['data', 33],
  ['info', 30],
  ['http', 28],
  ['verbose', 25],
  ['debug', 20],
  ['prompt', 15],
  ['input', 12],
  ['trace', 10],
  ['silly', 10],
]);

/** A report's level, for a place on that scale. */
export function levelOf(severity: number): Level {
  if (severity >= 60) return 'fatal';
  if (severity >= 50) return 'error';
  if (severity >= 40) return 'warning';
  return severity >= 30 ? 'info' : 'debug';
}

/** The rules for the options, for a logger with these levels. */
export function rulesFor(levels: Iterable<string>): Rules<LoggerErrorsOptions> {
  const names = [...levels, 'silent'];
  return {
    reportLevel: [(value) => names.includes(value as string), `one of: ${names.join(', ')}`],
  };
}
