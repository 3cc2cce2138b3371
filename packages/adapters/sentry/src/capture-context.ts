import type { Json, Redactor } from '@causeline/core';
import { type JsonObject, compact, get } from '@causeline/core/base';
import { fieldsOf, readData } from '@causeline/core/for-adapters';
import type { Event, Scope } from '@sentry/core';
import { formatted, scrub } from './scrub.js';
import type { Sdk } from './sdk.js';

/** What is stored of each part of a scope. */
const MAX_SCOPE_BYTES = 16_384;

/** What the adapter knows about one report, beyond the report. */
export interface CaptureContext {
  /** Kept until the event is finished. */
  thrown?: unknown;
  /** It knows the error's secrets, which may also be in the breadcrumb of the line that logged it. */
  readonly redactor?: Redactor;
  /** Copies of the scopes as they were at the moment of capture. */
  readonly scopes?: { readonly current: Scope; readonly isolation: Scope; readonly global: Scope };
  readonly trace?: { trace_id: string; span_id: string };
  /** Sentry has already sent this error by itself. */
  readonly isSent?: boolean;
  /** For a stored report: what the scopes and options said in the process that captured it. */
  readonly origin?: Event;
  /** The event as it left the client. A retry sends this, so no hook or sampler sees it twice. */
  event?: Event;
}

/** What is kept beside a stored report. This is part of the outbox's format. */
interface Saved {
  readonly event?: Event;
  readonly origin?: Event;
}

export function ambientContext(sdk: Sdk): Pick<CaptureContext, 'scopes' | 'trace'> {
  const span = sdk.getActiveSpan?.()?.spanContext();
  return {
    scopes: {
      current: sdk.getCurrentScope().clone(),
      isolation: sdk.getIsolationScope().clone(),
      global: sdk.getGlobalScope(),
    },
    ...(span && { trace: { trace_id: span.traceId, span_id: span.spanId } }),
  };
}

/** The finished event if there is one, or else what is needed to build it in a later process. */
export function saveContext(context: CaptureContext, options: unknown, redactor: Redactor): Json {
  // The SDK's notes on an event hold the scopes and the raw request, and are never sent.
  const { sdkProcessingMetadata: _notes, ...event } = context.event ?? {};
  const saved: Saved = context.event
    ? { event }
    : { origin: context.origin ?? originOf(context, options, redactor) };
  return saved as Json;
}

export function restoreContext(saved: Json): CaptureContext {
  const { event, origin = {} } = saved as Saved;
  return event ? { event } : { origin };
}

function originOf({ scopes, trace }: CaptureContext, options: unknown, redactor: Redactor): Event {
  const layers = scopes
    ? [scopes.global, scopes.isolation, scopes.current].map((scope) => scope.getScopeData())
    : [];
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
      ...scrub({ ...crumb, data: undefined }, redactor),
      data: plain(crumb.data),
    }));
  return compact<Event>({
    release: get(options, 'release') as string | undefined,
    dist: get(options, 'dist') as string | undefined,
    environment: get(options, 'environment') as string | undefined,
    user: plain(merged('user')),
    tags: plain(merged('tags')) as Event['tags'],
    extra: plain(merged('extra')),
    contexts: { ...plain(merged('contexts')), ...(trace && { trace }) } as Event['contexts'],
    breadcrumbs: breadcrumbs as Event['breadcrumbs'],
    transaction: scrub(
      layers.map((layer) => layer.transactionName).reduce((a, b) => b ?? a, undefined),
      redactor,
    ),
  });
}
