// What is kept beside a stored report. This is part of the outbox's format.

import type { Json, Level, Redactor } from '@causeline/core';
import { IS_PAGE, type JsonObject, compact, currentPage, get } from '@causeline/core/base';
import { fieldsOf, readData } from '@causeline/core/for-adapters';
import type { Envelope, Event } from '@sentry/core';
import { type DebugIds, debugIdsOf } from './event/debug-ids.js';
import { formatted, masked } from './integration/mask.js';
import type { PendingEvent } from './pending-event.js';
import type { Sdk } from './sdk.js';

/** What is stored of each part of a scope. */
const MAX_SCOPE_BYTES = 16_384;

/** The finished event if there is one, or else what is needed to build it in a later process. */
interface Saved {
  readonly event?: Event;
  readonly headers?: Envelope[0];
  readonly level?: Level;
  readonly origin?: Event;
  readonly debugIds?: DebugIds;
  readonly repeats?: number;
  readonly settled?: number;
}

export function save(
  pending: PendingEvent,
  options: unknown,
  sdk: Sdk | undefined,
  base: Redactor,
): Json {
  const { event, envelope, level, origin, report, debugIds, repeats, settled } = pending;
  // `sdkProcessingMetadata` holds the scopes and the raw request, and is never sent.
  const { sdkProcessingMetadata: _notes, ...finished } = event ?? {};
  const saved: { [Key in keyof Saved]?: Saved[Key] | undefined } = event
    ? { event: finished, headers: envelope && withoutName(envelope[0]), level }
    : {
        origin: origin ?? originOf(pending, options, sdk, base),
        debugIds: origin ? debugIds : report && debugIdsOf(report),
      };
  return compact<object>({ ...saved, repeats: repeats || undefined, settled }) as Json;
}

export function restore(saved: Json): PendingEvent {
  const { event, headers, level, origin = {}, debugIds, repeats, settled } = saved as Saved;
  const envelope = headers && ([headers, []] as Envelope);
  return event ? { event, envelope, level, settled } : { origin, debugIds, repeats, settled };
}

/** Drops `trace.transaction` from an envelope's headers, since it has not been masked. */
function withoutName(headers: Envelope[0]): Envelope[0] {
  return { ...headers, trace: headers['trace'] && { ...headers['trace'], transaction: undefined } };
}

function originOf(
  pending: PendingEvent,
  options: unknown,
  sdk: Sdk | undefined,
  base: Redactor,
): Event {
  const { failure } = pending;
  // The error's secrets may also be in the breadcrumb of the line that logged it.
  const redactor = failure?.read().redactor ?? base;
  const url = failure?.origin.page ?? currentPage();
  return compact<Event>({
    release: get(options, 'release') as string | undefined,
    dist: get(options, 'dist') as string | undefined,
    environment: get(options, 'environment') as string | undefined,
    request: url ? { url: masked(url, redactor) } : undefined,
    // A page builds its events at once, unless it has no SDK yet, and so no scopes.
    ...(!IS_PAGE && scopesOf(pending, options, sdk, redactor)),
  });
}

function scopesOf(
  { unprocessed, trace }: PendingEvent,
  options: unknown,
  sdk: Sdk | undefined,
  redactor: Redactor,
): Event {
  const scopes = unprocessed
    ? [sdk?.getGlobalScope?.(), unprocessed.isolation, unprocessed.current]
    : [];
  const layers = scopes.flatMap((scope) => scope?.getScopeData() ?? []);
  const merged = (key: 'user' | 'tags' | 'extra' | 'contexts'): object =>
    Object.assign(
      {},
      get(get(options, 'initialScope'), key),
      ...layers.map((layer) => layer[key]),
    ) as object;
  // The scopes hold the app's live objects, which the SDK has not yet turned into JSON.
  const plain = (value: unknown): JsonObject | undefined =>
    readData(fieldsOf(value), redactor, MAX_SCOPE_BYTES);

  const breadcrumbs = layers
    .flatMap((layer) => layer.breadcrumbs)
    .sort((a, b) => (a.timestamp ?? 0) - (b.timestamp ?? 0))
    .map(formatted)
    .map((crumb) => ({
      ...masked({ ...crumb, data: undefined }, redactor),
      data: plain(crumb.data),
    }));
  return compact<Event>({
    user: plain(merged('user')),
    tags: plain(merged('tags')) as Event['tags'],
    extra: plain(merged('extra')),
    contexts: { ...plain(merged('contexts')), ...(trace && { trace }) } as Event['contexts'],
    breadcrumbs: breadcrumbs as Event['breadcrumbs'],
    transaction: masked(
      layers.map((layer) => layer.transactionName).reduce((a, b) => b ?? a, undefined),
      redactor,
    ),
  });
}
