import type { Json, Redactor, Report } from '@causeline/core';
import { type JsonObject, compact, get } from '@causeline/core/base';
import { fieldsOf, readData } from '@causeline/core/for-adapters';
import type { Attachment, Event, Scope, Span } from '@sentry/core';
import { type DebugIds, debugIdsOf } from './event/debug-ids.js';
import { formatted, scrub } from './integration/scrub.js';
import type { Sdk } from './sdk.js';

/** What is stored of each part of a scope. */
const MAX_SCOPE_BYTES = 16_384;

/** What the adapter knows about one report, beyond the report. */
export interface CaptureContext {
  readonly report?: Report;
  // These five are let go once the event is finished, or `origin` has taken their place.
  thrown?: unknown;
  /** It knows the error's secrets, which may also be in the breadcrumb of the line that logged it. */
  redactor?: Redactor;
  /** Copies of the scopes as they were at the moment of capture. */
  scopes?: { readonly current: Scope; readonly isolation: Scope; readonly global: Scope };
  span?: Span | undefined;
  /** What Sentry's own event of this error knew, before it gave way to the report. */
  double?: Event | undefined;
  /** The fingerprint that the scopes had, as one text. */
  readonly fingerprint?: string;
  /** How many of the report's occurrences Sentry has sent by itself, or filtered. */
  settled?: number | undefined;
  /** For a count: how many failures have been added to it. */
  repeats?: number;
  /** For a stored report: what the scopes and options said in the process that captured it. */
  origin?: Event;
  /** For a stored report: the debug ids that its files had in that process. */
  readonly debugIds?: DebugIds | undefined;
  /** The event as it left the client. A retry sends this, so no hook or sampler sees it twice. */
  event?: Event;
  /** The attachments that left with it. They are never stored. */
  attachments?: Attachment[];
}

/** What is kept beside a stored report. This is part of the outbox's format. */
interface Saved {
  readonly event?: Event;
  readonly origin?: Event;
  readonly debugIds?: DebugIds;
  readonly settled?: number;
}

export function settleOne(context: CaptureContext): void {
  context.settled = (context.settled ?? 0) + 1;
}

export function ambientContext(sdk: Sdk): Pick<CaptureContext, 'scopes' | 'span' | 'fingerprint'> {
  return {
    fingerprint: scopeFingerprint(sdk),
    scopes: {
      current: sdk.getCurrentScope().clone(),
      isolation: sdk.getIsolationScope().clone(),
      global: sdk.getGlobalScope(),
    },
    span: sdk.getActiveSpan?.(),
  };
}

export function scopeFingerprint(sdk: Sdk): string {
  const of = (scope: Scope): string => String(scope.getScopeData().fingerprint);
  return of(sdk.getIsolationScope()) + of(sdk.getCurrentScope());
}

/** The finished event if there is one, or else what is needed to build it in a later process. */
export function saveContext(context: CaptureContext, options: unknown, redactor: Redactor): Json {
  // The SDK's notes on an event hold the scopes and the raw request, and are never sent.
  const { sdkProcessingMetadata: _notes, ...event } = context.event ?? {};
  const saved: Saved = context.event
    ? { event }
    : compact<Saved>({
        origin: context.origin ?? originOf(context, options, redactor),
        debugIds: context.report ? debugIdsOf(context.report) : context.debugIds,
      });
  const { settled } = context;
  return (settled ? { ...saved, settled } : saved) as Json;
}

/** Keeps of a context only what a stored report has. */
export function lighten(context: CaptureContext, options: unknown, redactor: Redactor): void {
  context.origin = originOf(context, options, redactor);
  letGo(context);
}

export function letGo(context: CaptureContext): void {
  for (const key of ['thrown', 'redactor', 'scopes', 'span', 'double'] as const)
    delete context[key];
}

export function restoreContext(saved: Json): CaptureContext {
  const { event, origin = {}, debugIds, settled } = saved as Saved;
  return event ? { event, settled } : { origin, debugIds, settled };
}

function originOf({ scopes, span }: CaptureContext, options: unknown, redactor: Redactor): Event {
  const ids = span?.spanContext();
  const trace = ids && { trace_id: ids.traceId, span_id: ids.spanId };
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
