import type { Client, EventHint } from '@sentry/core';
import { wrapProcessor } from './processors.js';

/**
 * `Dedupe` compares only the deepest cause, which different errors may share. So its drop stands
 * only if `identityOf` equals the previous event's too. An event with no identity is kept.
 */
export function narrowDedupe(
  client: Client,
  identityOf: (hint: EventHint) => string | undefined,
): void {
  let last: string | undefined;
  wrapProcessor(client, 'Dedupe', (dedupe) => (event, hint) => {
    if (event.type) return dedupe(event, hint);
    const before = last;
    last = identityOf(hint);
    return last === undefined ? event : (dedupe(event, hint) ?? (last === before ? null : event));
  });
}

/** Whether `Dedupe` would drop an event before any hook of the app's had seen it. */
export function dedupesFirst(client: Client): boolean {
  const ids = client.getEventProcessors().map(({ id }) => id ?? '');
  return /^(?:(?:Causeline|EventFilters|InboundFilters),)*Dedupe(?:,|$)/.test(ids.join());
}
