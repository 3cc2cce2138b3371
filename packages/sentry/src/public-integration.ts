import type { ReadOptions } from '@causeline/core';
import { READ_RULES, checkOptions, createRedactor } from '@causeline/core/internal';
import { createIntegration } from './integration.js';

/**
 * Gives the events of a plain `Sentry.init` their whole chains, redacted unless `redact` is false.
 * It needs no `init` of Causeline's. Every form of `sentry()` already includes it.
 */
export function sentryIntegration(options: ReadOptions = {}): { name: string } {
  checkOptions('sentryIntegration', options, READ_RULES);
  return createIntegration({
    redactor: createRedactor(options.redact),
    maxLinks: options.maxLinks,
  });
}
