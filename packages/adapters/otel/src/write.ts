import type { Report } from '@causeline/core';
import type { Span, TracerProvider } from '@opentelemetry/api';
import type { CaptureContext } from './capture-context.js';
import { roomIn } from './private-fields.js';
import type { LoggerProvider } from './registry.js';
import { logRecordOf } from './translate/log-record.js';
import { spanEventsOf } from './translate/span-events.js';

const SCOPE = 'causeline';
const STATUS_ERROR = 2;
const FLAG_SAMPLED = 1;

export function willBeExported(span: Span): boolean {
  return span.isRecording() && (span.spanContext().traceFlags & FLAG_SAMPLED) !== 0;
}

/** A warning or less does not mean that the operation failed. */
export function markFailed(span: Span, { level, links: [thrown] }: Report): void {
  if (level !== 'error' && level !== 'fatal') return;
  span.setAttribute('error.type', thrown.type);
  span.setStatus({ code: STATUS_ERROR, message: thrown.message });
}

/** Puts a report on the active span, or on a short one under it. False if the sampler dropped that. */
export async function writeSpan(
  provider: TracerProvider,
  report: Report,
  { parent, beforeEnd, release }: CaptureContext,
): Promise<boolean> {
  const time = new Date(report.timestamp);
  const events = spanEventsOf(report, release);
  const addEvents = (span: Span): true => {
    for (const attributes of events) span.addEvent('exception', attributes, time);
    return true;
  };
  if (beforeEnd && (await beforeEnd((span) => roomIn(span) >= events.length && addEvents(span))))
    return true;

  // These are given at the start so that a sampler can tell the span from others, and keep it.
  const attributes = { 'error.type': report.links[0].type, 'causeline.level': report.level };
  const span = provider
    .getTracer(SCOPE)
    .startSpan('exception', { startTime: time, attributes }, parent);
  const isKept = willBeExported(span) && addEvents(span);
  markFailed(span, report);
  span.end(time);
  return isKept;
}

export function writeLog(
  provider: LoggerProvider,
  report: Report,
  { parent, release }: CaptureContext,
): true {
  provider.getLogger(SCOPE).emit({ ...logRecordOf(report, release), context: parent });
  return true;
}
