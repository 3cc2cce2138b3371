import type { ReadOptions } from '@causeline/core';
import { readerFor } from '@causeline/core/for-adapters';
import { createIntegration } from './integration/integration.js';
import type { Runtime } from './runtimes/runtime.js';

/** The integration by itself, for an app that calls no `init` of Causeline's. */
export function standAlone(options: ReadOptions, runtime: Runtime = {}): { name: string } {
  const warn = (message: string): void => console.warn(`Causeline: ${message}.`);
  return createIntegration({ read: readerFor(options), warn }, runtime);
}
