import type { Report } from '@causeline/core';
import { safely } from '@causeline/core/base';
import { isCrash } from '@causeline/core/for-adapters';
import type { Span, TracerProvider } from '@opentelemetry/api';
import type { CaptureContext } from './capture-context.js';
import type { CauseEvents } from './options.js';
import { roomIn } from './private-fields/provider.js';
import { type LoggerProvider, SCOPE } from './registry.js';
import { startSampledSpan } from './sampling.js';
import { markFailed } from './status.js';
import { logRecordOf } from './translate/log-record.js';
import { spanEventsOf } from './translate/span-events.js';

/** Puts a report on the app's span, or on a short one under it. False if the sampler keeps nothing. */
export function writeSpan(
  provider: TracerProvider,
  report: Report,
  context: CaptureContext,
  causeEvents: CauseEvents | undefined,
): Promise<boolean> {
  // The write is done inside the callback, because the SDK may shut down right after it.
  return new Promise((resolve, reject) => {
    const write = (span?: Span): void => {
      try {
        resolve(!context.isTakenOver && writeOn(span, provider, report, context, causeEvents));
      } catch (error) {
        reject(error);
      }
    };
    if (context.beforeEnd) context.beforeEnd(write);
    else write();
  });
}

/** As `writeSpan`, but it waits for no span to end. */
export function writeSpanNow(
  provider: TracerProvider,
  report: Report,
  context: CaptureContext,
  causeEvents: CauseEvents | undefined,
): boolean {
  let isWritten = false;
  const write = (span?: Span): void => {
    isWritten = writeOn(span, provider, report, context, causeEvents);
  };
  if (isCrash(report) && context.beforeCrash) context.beforeCrash(write);
  else write();
  return isWritten;
}

function writeOn(
  ending: Span | undefined,
  provider: TracerProvider,
  report: Report,
  context: CaptureContext,
  causeEvents: CauseEvents | undefined,
): boolean {
  const time = new Date(report.timestamp);
  const events = spanEventsOf(report, context, causeEvents);

  function addEvents(span: Span): true {
    for (const { name, attributes } of events) span.addEvent(name, attributes, time);
    return true;
  }

  function onShortSpan(): boolean {
    // These attributes are set at the start so that a sampler can recognise an error's span.
    const attributes = { 'error.type': report.links[0].type, 'causeline.level': report.level };
    const options = { startTime: time, attributes };
    const span = startSampledSpan(provider.getTracer(SCOPE), 'exception', options, context.parent);
    if (!span) return false;
    addEvents(span);
    markFailed(span, report);
    span.end(time);
    return true;
  }

  const isWritten = ending && roomIn(ending) >= events.length && safely(() => addEvents(ending));
  return isWritten || onShortSpan();
}

export function writeLog(provider: LoggerProvider, report: Report, context: CaptureContext): true {
  provider.getLogger(SCOPE).emit({ ...logRecordOf(report, context), context: context.parent });
  return true;
}
