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

interface Parts {
  readonly alerts: Alerts;
  readonly recorder: Recorder;
  readonly samples: Samples;
  readonly signals: Signals;
}

export function watchBlocks(
  blockedMs: number,
  { alerts, recorder, samples, signals }: Parts,
): Blocks {
  let block: { readonly firstSeenMs: number; isReported: boolean } | undefined;

  return {
    during(stalledMs) {
      samples.take();
      if (stalledMs < blockedMs) return recorder.write(samples.latest());

      // An interrupt waits for a native call to return. The loop may then be about to turn, and to
      // hear a signal that came during the call, so only what follows shows that the block goes on.
      block ??= { firstSeenMs: stalledMs, isReported: false };
      const sinceSeenMs = stalledMs - block.firstSeenMs;
      if (sinceSeenMs > 2 * BEAT_MS) signals.release();
      recorder.write(samples.commonest());

      if (sinceSeenMs < blockedMs || block.isReported) return;
      block.isReported = true;
      alerts.post(blocked(recorder.read(samples.commonest()), stalledMs, false));
    },
    after(stalledMs) {
      if (stalledMs > 0) recorder.open()?.clearStall();
      if (stalledMs >= blockedMs && !block?.isReported)
        alerts.send(blocked(recorder.read(samples.commonest()), stalledMs, true));
      block = undefined;
      samples.clear();
    },
  };
}
