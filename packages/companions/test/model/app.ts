// Each test of this folder puts apps together at random from the companions, and checks one rule.

import { configureCommands } from '@causeline/command';
import type { Report } from '@causeline/core';
import { type CoreOptions, start } from '@causeline/core/for-hosts';
import { token } from '@causeline/locator';
import fc from 'fast-check';
import { settled } from '../../command/test/fixture.js';

export const SERVICE = token<unknown>('Service');
export const keyOf = <T extends object>(table: T) =>
  fc.constantFrom(...(Object.keys(table) as (keyof T)[]));

export async function reportsOf(
  app: () => Promise<unknown>,
  options?: CoreOptions,
): Promise<Report[]> {
  const reports: Report[] = [];
  const adapter = { name: 'test', send: (report: Report) => void reports.push(report) };
  const reporter = start({ ...options, adapters: [adapter] }, { install: () => () => {} });
  try {
    await app();
    await settled();
  } finally {
    configureCommands({});
    await reporter.close();
  }
  return reports;
}
