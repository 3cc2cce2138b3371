import type { AdapterTools } from '@causeline/core';
import { currentPage } from '@causeline/core/base';
import type { Client, Event } from '@sentry/core';
import { applyDebugIds } from '../event/debug-ids.js';
import { addReport } from '../event/event.js';
import { dropSource, framesIn } from '../event/exceptions.js';
import { asUnwrapped, linksOf } from '../event/links.js';
import type { Source } from '../integration/integration.js';
import { type PendingEvent, reportOf } from '../pending-event.js';
import { valueOf } from './enter.js';

/** Tells the integration what a report adds to its event. */
export function sourceOf(
  pending: PendingEvent,
  client: Client,
  { redactorFor }: Required<AdapterTools>,
): Source {
  const { failure, origin, debugIds } = pending;
  const { release, stackParser } = client.getOptions();
  const report = reportOf(pending);
  const chain = linksOf(report);

  return {
    links: failure && !failure.isRewritten ? asUnwrapped(chain, failure.thrown) : chain,
    redactor: failure?.read().redactor ?? redactorFor(undefined),
    isRewritten: failure?.isRewritten,
    begin(event) {
      addReport(event, report, failure?.isOwnTag);
      event.timestamp = Math.min(event.timestamp ?? Infinity, report.timestamp / 1000);
      // A scope's level, or that of the SDK's own handler, replaces only the default.
      if (report.level !== 'error') event.level = report.level;
      if (failure?.origin.page) moveTo(event, failure.origin.page);
      if (debugIds) applyDebugIds(event, report, debugIds, stackParser);
    },
    finish(event, hint) {
      // Restores an `originalException` that was withheld as unreadable, for `beforeSend` to see.
      if (failure) hint.originalException ??= valueOf(failure);
      // A stored report comes from an earlier visit, so the current replay does not show it.
      if (origin) delete event.tags?.['replayId'];
      if (origin?.release && origin.release !== release) dropLiveSource(event, debugIds);
    },
  };
}

/** The SDK describes the page as it is now, and the app may have moved on since a capture before `init`. */
function moveTo(event: Event, url: string): void {
  if (url === currentPage()) return;
  event.request = { ...event.request, url };
  event.transaction &&= url.replace(/^.*?\/\/[^/]*|[?#].*/g, '');
}

/** The files and debug ids at hand belong to another release than the one that failed. */
function dropLiveSource(event: Event, debugIds: object = {}): void {
  framesIn(event.exception?.values).forEach(dropSource);
  const stored = Object.values(debugIds);
  const images = event.debug_meta?.images?.filter(({ debug_id: id }) => stored.includes(id));
  if (images?.length) event.debug_meta = { images };
  else delete event.debug_meta;
}
