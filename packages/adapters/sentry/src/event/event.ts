// What a report adds to an event, beside its chain.

import type { Report } from '@causeline/core';
import { oneLine, put } from '@causeline/core/base';
import { factsOf } from '@causeline/core/for-adapters';
import type { Event, Mechanism } from '@sentry/core';

/** The tag of an event that stands for more than one failure. Sentry cannot search `extra`. */
const OCCURRENCES_TAG = 'causeline.occurrences';

/** The tag for the id that `capture` returned, on an event that has another. */
const ID_TAG = 'causeline.id';

/** It comes before the app's processors. The report's values win over those of the scopes. */
export function addReport(event: Event, report: Report): void {
  const tags = { ...event.tags };
  // Sentry refuses a tag with a line break.
  for (const [name, value] of Object.entries(report.tags)) put(tags, name, oneLine(value));
  event.tags = tags;
  event.extra = { ...event.extra, ...report.data, ...factsOf(report) };
  if (report.fingerprint) event.fingerprint = [...report.fingerprint, ...(event.fingerprint ?? [])];
}

/** A finished event, with what is known only after the app's hooks: the count that it carries. */
export function withCount(event: Event, report: Report): Event {
  if (report.occurrences < 2) return event;
  const { occurrences, folded, routes, users } = factsOf(report);
  return {
    ...event,
    tags: { ...event.tags, [OCCURRENCES_TAG]: `${report.occurrences}` },
    extra: { ...event.extra, occurrences, folded, routes, users },
  };
}

export function withReturnedId(event: Event, id: string | undefined): Event {
  return id ? { ...event, tags: { ...event.tags, [ID_TAG]: id } } : event;
}

export function caughtBy({ mechanism, handled }: Pick<Report, 'mechanism' | 'handled'>): Mechanism {
  return { type: mechanism === 'capture' ? 'generic' : mechanism, handled };
}
