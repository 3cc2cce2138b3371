import type { Report } from '@causeline/core';
import { onTestFinished } from 'vitest';

/** Far more steps than any guard allows. A loop that is not stopped fails its test, and does not hang it. */
const STEPS = 1_000_000;

const { stackTraceLimit } = Error;

const nextTurn = () => new Promise((resolve) => setTimeout(resolve, 0));

export function createFuel(steps = STEPS) {
  // The test runner maps each stack to its source, which is most of what a step would cost.
  Error.stackTraceLimit = 0;
  onTestFinished(() => void (Error.stackTraceLimit = stackTraceLimit));

  let left = steps;
  return {
    go: () => --left > 0,
    /** Waits until a turn of the event loop has passed with no step. */
    async isLeftAtRest(): Promise<boolean> {
      for (let before; before !== left;) {
        before = left;
        await nextTurn().then(nextTurn);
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
