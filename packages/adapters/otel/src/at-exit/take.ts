import { get } from '@causeline/core/base';
import { holdingBack } from '../private-fields/hold-back.js';
import { queueOf } from '../private-fields/provider.js';
import { reportIdOf, reportIdsIn } from '../report-ids.js';

/** What one processor's exporter would have been given. */
export interface Taken {
  /** The spans or log records that carry the report. */
  readonly own: readonly unknown[];
  /** The app's, which were waiting for their batch. */
  readonly others: readonly unknown[];
}

/** Whether every processor holds this report already, from a `send` that has begun. */
export function isQueued(processors: readonly unknown[], id: string): boolean {
  return processors.every((processor) => queueOf(processor)?.some((item) => carries(item, id)));
}

/**
 * Writes a report, and takes it from each processor with whatever else waits there. What is taken has
 * left the SDK, so an app that runs on does not send it again. Undefined if the SDK did not take the report.
 */
export function take(
  processors: readonly unknown[],
  id: string,
  write: () => boolean,
): Taken[] | undefined {
  const exported = new Map(processors.map((processor) => [processor, [] as unknown[]]));
  const keep = (processor: unknown, items: readonly unknown[]): void =>
    void exported.get(processor)?.push(...items);
  if (!isQueued(processors, id) && !holdingBack(processors, keep, write)) return undefined;

  return processors.map((processor) => {
    const queue = queueOf(processor);
    const items = queue?.splice(0) ?? exported.get(processor) ?? [];
    // Beside a simple processor, a batch processor may have been given the report twice.
    const own = items.filter((item) => carries(item, id)).slice(0, 1);
    // Other reports go back in the queue, since each is confirmed by a request of its own.
    queue?.push(...items.filter((item) => reportIdsIn(item).length > 0 && !carries(item, id)));
    for (const item of own) dropOtherReports(item, id);
    return { own, others: items.filter((item) => reportIdsIn(item).length === 0) };
  });
}

function carries(item: unknown, id: string): boolean {
  return reportIdsIn(item).includes(id);
}

/** Removes other reports' events from a span. It is sent only once, so they get new spans later. */
function dropOtherReports(item: unknown, id: string): void {
  const events = get(item, 'events') as unknown[] | undefined;
  events?.splice(0, Infinity, ...events.filter((event) => (reportIdOf(event) ?? id) === id));
}
