import type { Client, Scope } from '@sentry/core';
import { wrapProcessor } from '../integration/processors.js';
import type { Connection } from '../pending-event.js';
import type { Sdk } from '../sdk.js';
import { offerOf } from '../transport/limit.js';

/** The SDK's processors that drop no event, and change nothing by which the limit tells events apart. */
const ENRICHING = new Set([
  'RequestData',
  'NodeSystemError',
  'Http',
  'ContextLines',
  'LocalVariablesAsync',
  'Context',
  'Modules',
]);

/**
 * In most apps `Dedupe` is the last filter. An event that has passed it, and that the limit would only
 * count, is counted there. That spares a flood the reading of files and memory, and the masking.
 */
export function countPastFilters({ client, events }: Connection, sdk: Sdk): void {
  // With only a client, the global scope's processors cannot be seen.
  const globalScope = sdk.getGlobalScope?.();
  if (!globalScope) return;

  wrapProcessor(client, 'Dedupe', (dedupe) => (event, hint) => {
    const result = dedupe(event, hint);
    const pending = events.get(hint.event_id);
    const { failure, unprocessed, listener } = pending ?? {};
    if (!pending || !failure || !unprocessed || result !== event) return result;
    if (hasLaterFilter(client, [globalScope, unprocessed.isolation, unprocessed.current]))
      return result;

    const { text } = failure.read().redactor;
    const transaction = event.transaction && text(event.transaction);
    const offer = offerOf(
      { ...pending, event: { ...event, transaction } as typeof event },
      failure,
    );
    return listener?.count(pending, { ...offer, title: offerOf({}, failure).title })
      ? null
      : result;
  });
}

function hasLaterFilter(client: Client, scopes: readonly Scope[]): boolean {
  const { beforeSend, sampleRate = 1, dataCollection } = client.getOptions();
  const ids = client.getEventProcessors().map(({ id }) => id ?? '');
  return (
    !!beforeSend ||
    sampleRate < 1 ||
    // `RequestData` then gives the user an address, by which users are counted.
    !!dataCollection?.userInfo ||
    ids.slice(ids.indexOf('Dedupe') + 1).some((id) => !ENRICHING.has(id)) ||
    scopes.some((scope) => scope.getScopeData().eventProcessors.length > 0)
  );
}
