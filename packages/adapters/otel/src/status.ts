import type { Report } from '@causeline/core';
import { get, safely } from '@causeline/core/base';
import type { Span } from '@opentelemetry/api';
import { beforeEnding } from './span-ends.js';

const STATUS_ERROR = 2;

/** A warning or less does not mean that the operation failed. */
export function markFailed(span: Span, { level, links: [thrown] }: Report): void {
  if (level !== 'error' && level !== 'fatal') return;
  span.setAttribute('error.type', thrown.type);
  span.setStatus({ code: STATUS_ERROR, message: thrown.message });
}

/**
 * The app's error handler may still answer with a redirect or a 4xx, which is no failure of the
 * server. So a server span is judged by its response, and keeps what its instrumentation says of a 5xx.
 */
export function markFailedByResponse(span: Span, report: Report): void {
  safely(() =>
    beforeEnding(span, () => {
      const attributes = get(span, 'attributes');
      const status =
        get(attributes, 'http.response.status_code') ?? get(attributes, 'http.status_code');
      const isFailed = get(get(span, 'status'), 'code') === STATUS_ERROR;
      const isAnswered = Number(status) >= 300 && Number(status) < 500;
      if (span.isRecording() && !isFailed && !isAnswered) markFailed(span, report);
    }),
  );
}
