import type { Problem, Redactor, Report } from '@causeline/core';
import type { CaptureContext } from '../capture-context.js';

/** One attempt at one report. */
export interface Job {
  readonly report: Report;
  readonly context: CaptureContext;
  readonly redactor: Redactor;
  /** For a count: the failures to try in turn, should a filter drop its first. */
  readonly spares: CaptureContext[];
  readonly explain: ((problem: Problem) => void) | undefined;
}

export const FILTERED: Problem = {
  reason: "Sentry's SDK dropped it",
  advice: 'Check beforeSend, ignoreErrors, sampleRate and enabled',
};

export const CLOSED: Problem = { reason: 'its client has been closed' };

export const UNCONFIRMED: Problem = { reason: 'its transport does not say what became of it' };
