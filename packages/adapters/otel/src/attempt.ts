// What `send` and `requestAtExit` have in common.

import type { AdapterTools, Problem, Report } from '@causeline/core';
import type { CaptureContext } from './capture-context.js';
import { SAMPLED_OUT } from './confirm/problem.js';
import { type OtelOptions, signalOf } from './options.js';
import type { Providers } from './registry.js';

/** One try at getting a report to the collector. */
export interface Attempt {
  readonly report: Report;
  readonly context: CaptureContext;
  readonly explain: (problem: Problem) => void;
  readonly providers: Providers;
  readonly options: OtelOptions;
  readonly tools: AdapterTools;
}

export function warnIfLoggerIsMissing({ options, providers, tools }: Attempt): void {
  if (signalOf(options) === 'span' || providers.loggers) return;
  tools.warn(
    'no OpenTelemetry logger provider is registered, so errors go out as span events. Register one, or pass it: otel({ loggerProvider })',
  );
}

/** Warns by itself, as core does not warn about a report whose outcome is `delivered`. */
export function dropSampledOut({ tools, explain }: Attempt): 'delivered' {
  tools.warn(`${SAMPLED_OUT.reason}. ${SAMPLED_OUT.advice}`);
  explain(SAMPLED_OUT);
  return 'delivered';
}
