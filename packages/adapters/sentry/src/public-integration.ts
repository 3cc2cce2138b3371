import type { ReadOptions } from '@causeline/core';
import { checkOptions } from '@causeline/core/base';
import { READ_RULES, readerFor } from '@causeline/core/for-adapters';
import { createIntegration } from './integration/integration.js';

/**
 * Gives the events of a plain `Sentry.init` their whole chains, redacted unless `redact` is false.
 * It needs no `init` of Causeline's. Every form of `sentry()` already includes it.
 */
export function sentryIntegration(options: ReadOptions = {}): { name: string } {
  checkOptions('sentryIntegration', options, READ_RULES);
  return createIntegration({
    read: readerFor(options),
    warn: (message) => console.warn(`Causeline: ${message}.`),
  });
}
