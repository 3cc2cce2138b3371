import { later, safely } from '@causeline/core/base';
import type { Span } from '@opentelemetry/api';

/** How long after its capture a report waits for the active span to end. */
const MAX_WAIT_MS = 1000;

/**
 * Events on a span that never ends are lost, and they cannot be taken back to be sent another way.
 * So they are written only at the moment when the app ends the span.
 */
export interface SpanEnds {
  /** Notes the span at the moment of capture. */
  follow(span: Span): BeforeEnd;
  /** Stops waiting, for every report captured so far. */
  giveUp(): void;
}

/** Calls `write` just before the span ends, and resolves with its answer. False if that took too long. */
export type BeforeEnd = (write: (span: Span) => boolean) => Promise<boolean>;

interface Wait {
  readonly span: Span;
  readonly finish: (isEnding: boolean) => void;
}

export function watchSpanEnds(): SpanEnds {
  const waits = new Set<Wait>();
  const watched = new WeakSet<Span>();
  let giveUps = 0;

  function watch(span: Span): void {
    watched.add(span);
    const { end } = span;
    span.end = function (...args) {
      for (const wait of waits) if (wait.span === span) wait.finish(true);
      return end.apply(this, args);
    };
  }

  return {
    follow(span) {
      const deadline = Date.now() + MAX_WAIT_MS;
      const round = giveUps;
      return (write) =>
        new Promise((resolve) => {
          const patience = Math.min(deadline - Date.now(), MAX_WAIT_MS);
          if (patience <= 0 || round !== giveUps || !span.isRecording()) return resolve(false);
          const wait: Wait = {
            span,
            finish(isEnding) {
              cancel();
              waits.delete(wait);
              resolve(isEnding && safely(() => write(span)) === true);
            },
          };
          const cancel = later(patience, () => wait.finish(false));
          waits.add(wait);
          if (!watched.has(span)) safely(() => watch(span));
        });
    },
    giveUp() {
      giveUps++;
      for (const { finish } of waits) finish(false);
    },
  };
}
