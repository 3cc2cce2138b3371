import type { Report } from '@causeline/core';
import { type Attributes, REPORT_ID, causeAttributes, thrownAttributes } from './attributes.js';

/** One event for each link. The thrown error's holds everything, and is last: a full span drops the oldest. */
export function spanEventsOf(report: Report, release?: string): Attributes[] {
  const causes = report.links
    .slice(1)
    .map((link) => ({ [REPORT_ID]: report.id, ...causeAttributes(link) }));
  return [...causes.reverse(), thrownAttributes(report, release)];
}
