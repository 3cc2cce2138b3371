import { later, safely } from '@causeline/core/base';
import type { Span } from '@opentelemetry/api';

/** How long after its capture a report waits for a span to end. */
const WAIT_MS = 1000;

/** A server span gets this many times `WAIT_MS`, since some backends look for errors only there. */
const MAX_SERVER_WAITS = 8;

/** A waiting report counts towards core's `MAX_IN_FLIGHT`, so only this many wait longer than `WAIT_MS`. */
const MAX_LONG_WAITS = 8;

/**
 * Events on a span that never ends are lost, and they cannot be taken back to be sent another way.
 * So they are written only at the moment when the app ends the span.
 */
export interface SpanEnds {
  /** Notes the span at the moment of capture. */
  follow(span: Span, isServerSpan: boolean): BeforeEnd;
  /** Stops waiting, for every report captured so far. */
  readonly giveUp: () => void;
}

/** Calls `write` once: with the span just before it ends, or with none when the wait is over. */
export type BeforeEnd = (write: (span?: Span) => void) => void;

interface Wait {
  readonly span: Span;
  readonly finish: (ending?: Span) => void;
}

/** Runs `last` when the app ends a span, while the span can still be written to. */
export function beforeEnding(span: Span, last: () => void): void {
  const { end } = span;
  span.end = function (...args) {
    safely(last);
    return end.apply(this, args);
  };
}

export function watchSpanEnds(): SpanEnds {
  const waits = new Set<Wait>();
  const watched = new WeakSet<Span>();
  let giveUps = 0;

  function watch(span: Span): void {
    watched.add(span);
    beforeEnding(span, () => {
      for (const wait of waits) if (wait.span === span) wait.finish(span);
    });
  }

  return {
    follow(span, isServerSpan) {
      const capturedAt = Date.now();
      const round = giveUps;
      let waitsLeft = isServerSpan ? MAX_SERVER_WAITS : 1;
      return (write) => {
        // A report that counts repeats is sent long after capture, too late to wait for the span.
        const isLate = Math.abs(Date.now() - capturedAt) >= WAIT_MS * waitsLeft;
        if (isLate || round !== giveUps || !span.isRecording()) return write();

        const finish = (ending?: Span): void => {
          cancel();
          waits.delete(wait);
          write(ending);
        };
        const reconsider = (): void => {
          if (--waitsLeft > 0 && waits.size <= MAX_LONG_WAITS) cancel = later(WAIT_MS, reconsider);
          else finish();
        };
        const wait: Wait = { span, finish };
        let cancel = later(WAIT_MS, reconsider);
        waits.add(wait);
        if (!watched.has(span)) safely(() => watch(span));
      };
    },
    giveUp() {
      giveUps++;
      for (const { finish } of waits) finish();
    },
  };
}
