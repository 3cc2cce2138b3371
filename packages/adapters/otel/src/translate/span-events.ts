import type { Report } from '@causeline/core';
import type { CauseEvents } from '../options.js';
import {
  type Attributes,
  REPORT_ID,
  type CaptureLocation,
  causeAttributes,
  thrownAttributes,
} from './attributes.js';

export interface SpanEvent {
  readonly name: string;
  readonly attributes: Attributes;
}

/**
 * One event for each link. Backends count every event named `exception` as an error, so only the
 * thrown error's is. It holds everything, and is last: a full span drops the oldest.
 */
export function spanEventsOf(
  report: Report,
  where: CaptureLocation = {},
  causeName: CauseEvents = 'exception.cause',
): SpanEvent[] {
  const causes = report.links.slice(1).map((link) => ({
    name: causeName,
    attributes: { [REPORT_ID]: report.id, ...causeAttributes(link) },
  }));
  return [...causes.reverse(), { name: 'exception', attributes: thrownAttributes(report, where) }];
}
