import type { Report } from '@causeline/core';
import { factsOf } from '@causeline/core/for-adapters';
import type { Event, Mechanism, StackParser } from '@sentry/core';
import { exceptionsOf } from './exceptions.js';

/** Translates a report into the event that goes to the SDK's client. */
export function eventOf(report: Report, parser: StackParser): Event {
  const fingerprint = fingerprintOf(report);
  return {
    event_id: report.id,
    timestamp: report.timestamp / 1000,
    level: report.level,
    exception: { values: exceptionsOf(report.links, caughtBy(report), parser) },
    tags: { ...report.tags },
    extra: { ...report.data, ...factsOf(report) },
    ...(fingerprint && { fingerprint }),
  };
}

export function caughtBy({ mechanism, handled }: Report): Mechanism {
  return { type: mechanism === 'capture' ? 'generic' : mechanism, handled };
}

/** Sentry would put all errors without frames that share a message in one issue. */
function fingerprintOf({ fingerprint, callSite }: Report): string[] | undefined {
  if (fingerprint) return [...fingerprint];
  const [site] = callSite ?? [];
  // The name is used where there is one, because lines move with every release.
  return site && ['{{ default }}', site.function ?? site.text];
}
