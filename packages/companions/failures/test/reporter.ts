import type { Report } from '@causeline/core';
import { type CoreOptions, start } from '@causeline/core/for-hosts';
import { memoryAdapter } from '@causeline/testing';
import { onTestFinished } from 'vitest';

/** Starts a real reporter for one test. The function that it returns gives all reports so far. */
export function startReporter(options: CoreOptions = {}): () => Promise<readonly Report[]> {
  const adapter = memoryAdapter();
  const { flush, close } = start({ ...options, adapters: [adapter] }, { install: () => () => {} });
  onTestFinished(async () => void (await close()));
  return () => flush().then(() => adapter.reports);
}
