import type { Adapter, AdapterTools, Outcome } from '@causeline/core';
import { type Crash, MAX_REPORT_BYTES, translate } from './translate.js';

const LIVE = 'live';

/** Why an SDK cannot send, with the fix. */
export interface Obstacle {
  readonly problem: string;
  readonly cause?: unknown;
}

/** A working SDK. */
export interface Recorder {
  /** `isLive` is false for a report that an earlier launch has stored. */
  record(crash: Crash, isLive: boolean): Outcome | Obstacle | Promise<Outcome | Obstacle>;
  close?: (() => void) | undefined;
}

/**
 * The adapter around one of the three SDKs. Where the SDK cannot send, it says why once and prints
 * each report instead.
 */
export function createAdapter(
  name: string,
  open: (warn: AdapterTools['warn']) => Recorder | Obstacle,
): Adapter {
  let tools: AdapterTools;
  let recorder: Recorder | Obstacle;
  let users = 0;

  const tell = ({ problem, cause }: Obstacle): void =>
    tools.warn(`${problem}. Until then, errors are printed`, cause);

  return {
    name,
    maxBytes: MAX_REPORT_BYTES,
    start(given) {
      tools = given;
      // A second `init` may start this adapter again before the first has stopped it.
      if (users++ === 0) recorder = open(tools.warn);
      if (isObstacle(recorder)) tell(recorder);
    },
    // The context is not saved, so a stored report comes back without `LIVE`.
    context: () => LIVE,
    async send(report, context) {
      const answer = isObstacle(recorder)
        ? recorder
        : await recorder.record(translate(report), context === LIVE);
      if (!isObstacle(answer)) return answer;
      tell(answer);
      tools.print(report);
      return 'delivered';
    },
    stop() {
      if (--users === 0 && !isObstacle(recorder)) recorder.close?.();
    },
  };
}

function isObstacle(value: Recorder | Obstacle | Outcome): value is Obstacle {
  return typeof value === 'object' && 'problem' in value;
}
