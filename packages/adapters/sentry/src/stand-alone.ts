import type { ReadOptions } from '@causeline/core';
import { readerFor } from '@causeline/core/for-adapters';
import { type IntegrationParts, createIntegration } from './integration/integration.js';

/** The integration by itself, for an app that calls no `init` of Causeline's. */
export function standAlone(
  options: ReadOptions,
  extend?: IntegrationParts['extend'],
): { name: string } {
  return createIntegration({
    read: readerFor(options),
    warn: (message) => console.warn(`Causeline: ${message}.`),
    extend,
  });
}
