import type { Redactor, Report } from '@causeline/core';
import { getText, safely } from '@causeline/core/base';
import { isCrash } from '@causeline/core/for-adapters';
import type { TracerProvider } from '@opentelemetry/api';
import type { CaptureContext } from './capture-context.js';
import { isSpanOf } from './private-fields/provider.js';
import { maskSpan } from './redact/mask.js';
import { activeContext, spanIn, withSpan } from './registry.js';
import { type Request, describeRequest, requestEndedBy, requestOf, userOn } from './request.js';
import { willBeExported } from './sampling.js';
import type { BeforeEnd, SpanEnds } from './span-ends.js';
import { markFailed, markFailedByResponse } from './status.js';

interface Dependencies {
  readonly tracers: TracerProvider | undefined;
  readonly spanEnds: SpanEnds;
  readonly redactor: Redactor;
}

/** Finds the span that a report belongs on: the request's server span, or else the active one. */
export function locate(
  report: Report,
  thrown: unknown,
  dependencies: Dependencies,
): CaptureContext {
  const { tracers, spanEnds, redactor } = dependencies;
  const active = activeContext();
  const isUncaught = report.mechanism === 'uncaughtException';
  const mayEndProcess = isUncaught || report.mechanism === 'unhandledRejection';
  const endsProcess = mayEndProcess && isCrash(report);

  const ended = isUncaught && tracers ? requestEndedBy(thrown, tracers) : undefined;
  // Masked, since without Causeline's flush the crash would have kept this span from being sent.
  if (ended) maskSpan(ended.span, redactor);
  const request = ended ?? requestOf(active);
  // Work that outlasts its request stays with its own span.
  const span = ended?.span ?? (request?.span.isRecording() ? request.span : spanIn(active));
  const isServerSpan = span === request?.span;

  // By the conventions, an error that the app has handled is not the operation's failure.
  if (!report.handled && span?.isRecording()) {
    if (isServerSpan && !endsProcess) markFailedByResponse(span, report);
    else markFailed(span, report);
  }

  const isWritable = span && tracers && willBeExported(span) && isSpanOf(tracers, span);
  const beforeCrash =
    isWritable && mayEndProcess && request && isServerSpan ? endNow(request, redactor) : undefined;

  function beforeEnd(): BeforeEnd | undefined {
    if (!isWritable) return undefined;
    if (endsProcess && beforeCrash) return beforeCrash;
    // The code that would have ended the span is unlikely to run.
    return isCrash(report) || isUncaught ? undefined : spanEnds.follow(span, isServerSpan);
  }

  const known = {
    ...(request && describeRequest(request, redactor)),
    ...userOn(spanIn(active), redactor),
  };
  return {
    parent: span ? withSpan(active, span) : active,
    request: Object.keys(known).length > 0 ? known : undefined,
    beforeEnd: beforeEnd(),
    beforeCrash,
    settled: new Set(),
  };
}

/**
 * A request that crashes the process gets no response, so its span is ended here, and named as the
 * instrumentation would have named it. It is masked, since the SDK alone would not have sent it.
 */
function endNow({ span, route }: Request, redactor: Redactor): BeforeEnd {
  return (write) => {
    if (!span.isRecording()) return write();
    safely(() => {
      if (route) span.setAttribute('http.route', route);
      const name = getText(span, 'name') ?? '';
      if (route && /^[A-Z]+$/.test(name)) span.updateName(`${name} ${route}`);
      maskSpan(span, redactor);
    });
    write(span);
    span.end();
  };
}
