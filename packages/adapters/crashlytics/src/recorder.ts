import type { Adapter, AdapterTools, Outcome } from '@causeline/core';
import { type Crash, MAX_REPORT_BYTES, translate } from './translate.js';

const LIVE = 'live';

/** Why an SDK cannot send, with the fix. */
export interface SetupProblem {
  readonly problem: string;
  readonly cause?: unknown;
}

/** A working SDK. */
export interface Recorder {
  /** `isLive` is false for a report that an earlier launch has stored. */
  record(crash: Crash, isLive: boolean): Outcome | SetupProblem | Promise<Outcome | SetupProblem>;
  close?: (() => void) | undefined;
}

/**
 * The adapter around one of the three SDKs. Where the SDK cannot send, it says why once and prints
 * each report instead.
 */
export function createAdapter(
  name: string,
  open: (warn: AdapterTools['warn']) => Recorder | SetupProblem,
): Adapter {
  let tools: AdapterTools;
  let recorder: Recorder | SetupProblem;
  let users = 0;

  const tell = ({ problem, cause }: SetupProblem): void =>
    tools.warn(`${problem}. Until then, errors are printed`, cause);

  return {
    name,
    maxBytes: MAX_REPORT_BYTES,
    start(given) {
      tools = given;
      // A second `init` may start this adapter again before the first has stopped it.
      if (users++ === 0) recorder = open(tools.warn);
      if (isSetupProblem(recorder)) tell(recorder);
    },
    // The context is not saved, so a stored report comes back without `LIVE`.
    context: () => LIVE,
    async send(report, context) {
      const answer = isSetupProblem(recorder)
        ? recorder
        : await recorder.record(translate(report), context === LIVE);
      if (!isSetupProblem(answer)) return answer;
      tell(answer);
      tools.print(report);
      return 'delivered';
    },
    stop() {
      if (--users === 0 && !isSetupProblem(recorder)) recorder.close?.();
    },
  };
}

function isSetupProblem(value: Recorder | SetupProblem | Outcome): value is SetupProblem {
  return typeof value === 'object' && 'problem' in value;
}
