import type { Json } from '@causeline/core';
import { compact, get, getText } from '@causeline/core/base';
import type { Context } from '@opentelemetry/api';
import { contextUnder, spanIn } from './registry.js';
import { requestIn } from './request.js';
import type { BeforeEnd } from './span-ends.js';
import type { CaptureLocation } from './translate/attributes.js';

/** What the adapter knows about one report, beyond the report. */
export interface CaptureContext extends CaptureLocation {
  /** The OpenTelemetry context of the capture, which ties the report to its trace. */
  readonly parent: Context;
  /** Present if the report may go on a span of the app's. */
  readonly beforeEnd?: BeforeEnd | undefined;
  /** Takes the place of `beforeEnd` if the app's listener turns the error into a crash. */
  readonly beforeCrash?: BeforeEnd | undefined;
  /** Set once `requestAtExit` has the report, so that a `send` under way does not write it too. */
  isTakenOver?: boolean;
  /** The signals that are done with, so that a retry repeats only the one that failed. */
  readonly settled: Set<string>;
  /** The report was stored by an earlier process. */
  readonly isRestored?: true;
}

/** What is kept beside a stored report. This is part of the outbox's format. */
export function saveContext(
  context: CaptureContext,
  release: string | undefined,
  destinations: string[],
): Json {
  const span = spanIn(context.parent)?.spanContext();
  return compact<Record<string, Json>>({
    traceId: span?.traceId,
    spanId: span?.spanId,
    traceFlags: span?.traceFlags,
    release: context.isRestored ? context.release : release,
    request: context.request,
    settled: [...context.settled],
    destinations: destinations.length > 0 ? destinations : undefined,
  });
}

export function restoreContext(saved: Json): CaptureContext {
  const traceId = getText(saved, 'traceId');
  const spanId = getText(saved, 'spanId');
  const traceFlags = Number(get(saved, 'traceFlags'));
  return {
    parent: contextUnder(traceId && spanId ? { traceId, spanId, traceFlags } : undefined),
    settled: new Set([get(saved, 'settled') ?? []].flat().map(String)),
    isRestored: true,
    release: getText(saved, 'release'),
    request: requestIn(get(saved, 'request')),
  };
}
