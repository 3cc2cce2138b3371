import type { Count, Report } from '../../model/report.js';
import type { PendingReport } from './pending-report.js';

/** A report with what each adapter noted at the moment of its capture. */
export interface PreparedReport {
  readonly report: Report;
  readonly contexts: readonly unknown[];
  /** For each adapter, how many counted failures its `repeat` has had sent as separate reports. */
  readonly apart: number[];
}

/** What one adapter gets of a report that carries a count. */
export function shareOf(
  { report, contexts, apart }: PreparedReport,
  index: number,
  count: Count,
): Pick<PendingReport, 'report' | 'context'> {
  const occurrences = count.occurrences - (apart[index] ?? 0);
  return {
    report: occurrences === 1 ? report : { ...report, ...count, occurrences },
    context: contexts[index],
  };
}
