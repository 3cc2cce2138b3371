// Repeats that are only counted show in Sentry's statistics of dropped events, as those of its own
// `Dedupe` integration do.

import type { Report } from '@causeline/core';
import type { Client, ClientReport, Envelope } from '@sentry/core';

const REASON = 'event_processor';

/** The count travels with the event that stands for it, so it is stored, retried and waited for with it. */
export function addRepeats([, items]: Envelope, { occurrences }: Report, client: Client): void {
  if (occurrences < 2 || !client.getOptions().sendClientReports) return;
  const dropped: ClientReport = {
    timestamp: Date.now() / 1000,
    discarded_events: [{ reason: REASON, category: 'error', quantity: occurrences - 1 }],
  };
  (items as unknown[]).push([{ type: 'client_report' }, dropped]);
}

/** For a report whose own event the client has filtered, and counted. */
export function recordRepeats({ occurrences }: Report, client: Client): void {
  if (occurrences > 1) client.recordDroppedEvent(REASON, 'error', occurrences - 1);
}
