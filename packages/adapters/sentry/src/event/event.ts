import type { Report } from '@causeline/core';
import { oneLine, put } from '@causeline/core/base';
import { factsOf } from '@causeline/core/for-adapters';
import type { Event, Mechanism, StackParser } from '@sentry/core';
import { exceptionsOf } from './exceptions.js';
import { linksOf } from './links.js';

/** The tag of an event that stands for more than one failure. Sentry cannot search `extra`. */
export const OCCURRENCES_TAG = 'causeline.occurrences';

/** Translates a report into an event. The client adds its options and the scopes to it. */
export function eventOf(report: Report, caughtBy: Mechanism, parser: StackParser): Event {
  const event: Event = {
    event_id: report.id,
    timestamp: report.timestamp / 1000,
    level: report.level,
    exception: { values: exceptionsOf(linksOf(report), caughtBy, parser) },
    tags: tagsOf(report),
    extra: { ...report.data, ...factsOf(report) },
  };
  if (report.fingerprint) event.fingerprint = [...report.fingerprint];
  return event;
}

function tagsOf({ tags, occurrences }: Report): Record<string, string> {
  const own = {};
  // Sentry refuses a tag with a line break.
  for (const [name, value] of Object.entries(tags)) put(own, name, oneLine(value));
  if (occurrences > 1) put(own, OCCURRENCES_TAG, `${occurrences}`);
  return own;
}

export function caughtBy({ mechanism, handled }: Report): Mechanism {
  return { type: mechanism === 'capture' ? 'generic' : mechanism, handled };
}

/**
 * The native side of React Native's SDK counts any unhandled error as a crash of the session, and
 * writes an event to disk before it returns only if the mechanism is `onerror`.
 */
export function caughtOnDeviceBy(report: Report, isStored: boolean): Mechanism {
  const { type, handled = true } = caughtBy(report);
  if (type !== 'uncaughtException' && type !== 'unhandledRejection') return { type, handled };
  const isFatal = report.level === 'fatal';
  return { type: isFatal && !isStored ? 'onerror' : type, handled: !isFatal };
}
