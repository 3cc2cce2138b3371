import { get, getText } from '@causeline/core/base';
import { REPORT_ID } from './translate/attributes.js';

/** The reports in a span or a log record. A record carries one id, and a span one on each event. */
export function reportIdsIn(item: unknown): string[] {
  return [get(item, 'events') ?? item].flat().flatMap((carrier) => reportIdOf(carrier) ?? []);
}

export function reportIdOf(eventOrRecord: unknown): string | undefined {
  return getText(get(eventOrRecord, 'attributes'), REPORT_ID);
}
