// What a report adds to an event, beside its chain.

import type { Report } from '@causeline/core';
import { IS_PAGE, oneLine, put } from '@causeline/core/base';
import { factsOf, idOf, nameOf } from '@causeline/core/for-adapters';
import type { Event, Mechanism } from '@sentry/core';

/** The tag of an event that stands for more than one failure. Sentry cannot search `extra`. */
const OCCURRENCES_TAG = 'causeline.occurrences';

/** The tag for the id that `capture` returned, on an event that has another. */
const ID_TAG = 'causeline.id';

/** Runs before the app's processors. What `capture` and `init` were given wins over SDK scopes. */
export function addReport(
  event: Event,
  report: Report,
  isOwnTag?: (name: string) => boolean,
): void {
  addScope(event, report, isOwnTag ?? (() => true));
  event.extra = { ...event.extra, ...report.data, ...factsOf(report) };
  if (report.fingerprint) event.fingerprint = [...report.fingerprint, ...(event.fingerprint ?? [])];
}

/** Adds what the app was doing, as far as it has not told the SDK itself. */
export function addScope(
  event: Event,
  { scope, tags: own }: Pick<Report, 'scope' | 'tags'>,
  wins?: (tag: string) => boolean,
): void {
  const tags = { ...event.tags };
  // Sentry refuses a tag with a line break.
  for (const [name, value] of Object.entries(own))
    if (tags[name] === undefined || wins?.(name)) put(tags, name, oneLine(value));
  if (wins ?? Object.keys(own).length > 0) event.tags = tags;
  if (!scope) return;

  const { name, user, request } = scope;
  // A page serves no requests.
  const method = IS_PAGE ? undefined : request?.method;
  if (user && idOf(event.user) === undefined) event.user = { ...user, ...event.user };
  // The SDK's transaction is replaced only by a job's name, or by a route in place of a bare path.
  const isBetter =
    !!method &&
    (name
      ? event.transaction?.startsWith(`${method} /`)
      : event.transaction === `${method} ${request?.path}`);
  const transaction = nameOf(scope);
  if (transaction && (!event.transaction || isBetter)) event.transaction = transaction;
  // An SDK that was loaded for this failure has not seen the request.
  if (method && request?.path && !event.sdkProcessingMetadata?.normalizedRequest)
    event.request ??= { method, url: request.path };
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
