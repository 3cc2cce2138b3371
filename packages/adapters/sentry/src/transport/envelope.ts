import type { Report } from '@causeline/core';
import { randomId } from '@causeline/core/base';
import { LEVELS } from '@causeline/core/for-adapters';
import type { Client, Envelope, Event } from '@sentry/core';
import { withCount } from '../event/event.js';
import { thrownAmong } from '../event/exceptions.js';
import type { PendingEvent } from '../pending-event.js';

/** The envelope for one attempt at a finished event. A stored event gets one that no hook has seen. */
export function envelopeOf(report: Report, pending: PendingEvent, client: Client): Envelope {
  const { event: built = {}, envelope, level = report.level } = pending;
  // The level differs if `markFatal` has raised it since the event was built.
  const event = withCount(
    level === report.level ? built : { ...built, level: report.level },
    report,
  );
  const [headers, [, ...others]] = envelope ?? [{}, []];
  const { tunnel, dsn } = client.getOptions();
  // The server corrects an event's time by the time of sending.
  const sending = { event_id: event.event_id, sent_at: new Date().toISOString() };
  return [
    { ...(tunnel && { dsn }), ...headers, ...sending },
    [[{ type: 'event' }, event], ...others],
  ] as Envelope;
}

/** The report under which an event of the SDK's own is queued and stored. It only names the event. */
export function reportFor(event: Event): Report {
  const { event_id: id = '', level, exception } = event;
  const { type = 'Error', value = '', mechanism } = thrownAmong(exception?.values) ?? {};
  return {
    id: /^[\da-f]{32}$/.test(id) ? id : randomId(),
    timestamp: Date.now(),
    level: LEVELS.find((known) => known === level) ?? 'error',
    handled: mechanism?.handled !== false,
    mechanism: mechanism?.type ?? 'generic',
    links: [{ id: 0, type: `${type}`, message: `${value}`, frames: [] }],
    occurrences: 1,
    group: 'sentry',
    tags: {},
  };
}
