import { safely } from '@causeline/core/base';
import type { Span } from '@opentelemetry/api';
import { EXPORTS_NOTHING } from '../private-fields/provider.js';
import { maskLogRecord, maskSpan } from './mask.js';
import { redactorFor } from './redactor.js';

/** A span processor that is also a log record processor. */
interface RedactingProcessor {
  onStart(span: object): void;
  onEnding(span: object): void;
  onEnd(span: object): void;
  onEmit(record: object): void;
  forceFlush(): Promise<void>;
  shutdown(): Promise<void>;
}

/** A span keeps 128 events by default, so no more errors than that can be in it. */
const MAX_ERRORS = 128;

/**
 * Masks the secrets in what instrumentations and the app record, by the `redact` option of `init`.
 * Put it first in `spanProcessors`, and for logs in `logRecordProcessors`.
 */
export function redactingProcessor(): RedactingProcessor {
  const recorded = new WeakMap<object, unknown[]>();
  const done = new WeakSet<object>();

  function mask(span: object): void {
    if (done.has(span)) return;
    done.add(span);
    safely(() => maskSpan(span, redactorFor(recorded.get(span) ?? [])));
  }

  const processor: RedactingProcessor = {
    // Keeps each recorded error, since its fields show which words of its event are secrets.
    onStart(given) {
      const span = given as Span;
      const { recordException } = span;
      span.recordException = function (error, ...rest) {
        recorded.set(span, [...(recorded.get(span) ?? []), error].slice(-MAX_ERRORS));
        return recordException.call(this, error, ...rest);
      };
    },
    // Where the SDK has `onEnding`, it comes before every processor's `onEnd`, whatever their order.
    onEnding: mask,
    onEnd: mask,
    onEmit: (record) => safely(() => maskLogRecord(record, redactorFor([]))),
    forceFlush: () => Promise.resolve(),
    shutdown: () => Promise.resolve(),
  };
  return Object.assign(processor, { [EXPORTS_NOTHING]: true });
}
