// What happens as a stall becomes a block, lasts, and ends.

import type { Alerts } from './alerts.js';
import { blocked } from './findings.js';
import type { Recorder } from './recorder.js';
import type { Samples } from './samples.js';
import type { Signals } from './signals.js';
import { BEAT_MS } from './thread-source.js';

export interface Blocks {
  /** From inside an interrupt: the event loop has not turned for this long. */
  during(stalledMs: number): void;
  /** It has turned, after this long. */
  after(stalledMs: number): void;
}

interface Dependencies {
  readonly alerts: Alerts;
  readonly recorder: Recorder;
  readonly samples: Samples;
  readonly signals: Signals;
}

export function watchBlocks(
  blockedMs: number,
  { alerts, recorder, samples, signals }: Dependencies,
): Blocks {
  let stall = newStall();

  return {
    during(stalledMs) {
      // An interrupt waits for a native call to return, and its sample then stands for that whole call.
      const sinceLastMs = Math.max(stalledMs - (stall.lastSeenMs ?? blockedMs / 2), 0);
      stall.lastSeenMs = stalledMs;
      stall.inScriptMs += Math.min(sinceLastMs, 2 * BEAT_MS);
      samples.take(Math.max(sinceLastMs, 1));
      if (stalledMs < blockedMs) return recorder.write(samples.latest());

      // After such a call the loop may be about to turn, and to hear a signal that came during it.
      const hasLasted = stalledMs - (stall.blockSeenMs ??= stalledMs) >= blockedMs;
      if (hasLasted || stall.inScriptMs >= blockedMs / 2) signals.release();
      recorder.write(samples.commonest());

      if (!hasLasted || stall.isReported) return;
      stall.isReported = true;
      alerts.post(blocked(recorder.read(samples.commonest()), stalledMs, false));
    },
    after(stalledMs) {
      if (stalledMs > 0) recorder.open()?.clearStall();
      if (stalledMs >= blockedMs && !stall.isReported)
        alerts.send(blocked(recorder.read(samples.commonest()), stalledMs, true));
      stall = newStall();
      samples.clear();
    },
  };
}

/** What the interrupts have seen of one turn of the event loop. Times count from its start. */
interface Stall {
  lastSeenMs?: number;
  /** When it was first seen to be a block. */
  blockSeenMs?: number;
  /** How much of it was spent in code that could be interrupted. */
  inScriptMs: number;
  isReported: boolean;
}

function newStall(): Stall {
  return { inScriptMs: 0, isReported: false };
}
