import type { Report } from '@causeline/core';
import { start } from '@causeline/core/for-hosts';
import { onTestFinished } from 'vitest';

/** Starts a real reporter for one test, and returns a function to get what it has sent. */
export function recordReports(): () => Promise<Report[]> {
  const reports: Report[] = [];
  const adapter = { name: 'test', send: (report: Report) => void reports.push(report) };
  const reporter = start({ adapters: [adapter], rateLimit: false }, { install: () => () => {} });
  onTestFinished(async () => void (await reporter.close()));
  return async () => {
    await new Promise((resolve) => setImmediate(resolve));
    await reporter.flush();
    return reports;
  };
}
