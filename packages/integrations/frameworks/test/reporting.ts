import type { Adapter, Report } from '@causeline/core';
import { type CoreOptions, start } from '@causeline/core/for-hosts';
import { onTestFinished } from 'vitest';

/** Starts a reporter for one test. `answer` says what the vendor makes of each report. */
export function startReporting(
  answer: Adapter['send'] = () => 'delivered',
  options: CoreOptions = {},
): Report[] {
  const reports: Report[] = [];
  const adapter: Adapter = {
    name: 'test',
    send(report, context) {
      reports.push(report);
      return answer(report, context);
    },
  };
  const { close } = start(
    { adapters: [adapter], flushTimeout: 1000, ...options },
    { install: () => () => {} },
  );
  onTestFinished(() => void close());
  return reports;
}

/** A vendor that answers when the test lets it. */
export function slowVendor(): { answer: Adapter['send']; release: () => void } {
  let release = (): void => {};
  const answered = new Promise<void>((resolve) => (release = resolve));
  return { answer: () => answered, release };
}

/** Whether a promise settles without the help of a timer. */
export function hasSettled(promise: Promise<unknown>): Promise<boolean> {
  const yes = (): boolean => true;
  return Promise.race([
    promise.then(yes, yes),
    new Promise<boolean>((resolve) => setImmediate(resolve, false)),
  ]);
}
