import { isCrash } from '@causeline/core/for-adapters';
import type * as full from './locate.js';
import { isSpanOf } from './private-fields/provider.js';
import { activeContext, spanIn } from './registry.js';
import { userOn } from './request.js';
import { willBeExported } from './sampling.js';
import { markFailed } from './status.js';

/** A page serves no request, so a report belongs on the active span. */
export const locate: typeof full.locate = (report, _thrown, { tracers, spanEnds, redactor }) => {
  const parent = activeContext();
  const span = spanIn(parent);
  if (!report.handled && span?.isRecording()) markFailed(span, report);

  const isWritable = span && tracers && willBeExported(span) && isSpanOf(tracers, span);
  const willEnd = !isCrash(report) && report.mechanism !== 'uncaughtException';
  return {
    parent,
    request: userOn(span, redactor),
    beforeEnd: isWritable && willEnd ? spanEnds.follow(span, false) : undefined,
    settled: new Set(),
  };
};
