import type { Report } from '@causeline/core';
import { onTestFinished } from 'vitest';

/** Far more steps than any guard allows. A loop that is not stopped fails its test, and does not hang it. */
const STEPS = 1_000_000;

export function createFuel() {
  // The test runner maps each stack to its source, which is most of what a step would cost.
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = 0;
  onTestFinished(() => void (Error.stackTraceLimit = stackTraceLimit));

  let left = STEPS;
  return {
    go: () => --left > 0,
    /** Waits until a turn of the event loop has passed with no step. */
    async isLeftAtRest(): Promise<boolean> {
      for (let before; before !== left;) {
        before = left;
        for (const _ of [1, 2]) await new Promise((resolve) => setTimeout(resolve, 0));
      }
      return left > 0;
    },
  };
}

export function loopsIn(reports: readonly Report[]): Report[] {
  return reports.filter(({ links }) =>
    links.some(({ message }) => /^Causeline .* keeps /.test(message)),
  );
}
