import type { Redactor } from '@causeline/core';
import { compact, get, getText, last } from '@causeline/core/base';
import type { Context, Span } from '@opentelemetry/api';
import { queuedSpansOf } from './private-fields/provider.js';
import { rpcMetadataIn, spanIn } from './registry.js';
import { USER_IDS } from './translate/attributes.js';

const KIND_SERVER = 1;

/** The request that an error happened in. */
export interface Request {
  /** Its server span. One that was sampled out has no attributes. */
  readonly span: Span;
  /** From the RPC metadata, since the span gets `http.route` only with the response. */
  readonly route?: string | undefined;
}

/** The request that is being served in a context, however many spans lie in between. */
export function requestOf(context: Context): Request | undefined {
  const active = spanIn(context);
  const { span, route } = rpcMetadataIn(context) ?? {};
  // A job that a request has started as a trace of its own still has the request in its context.
  if (span && span.spanContext().traceId === active?.spanContext().traceId) return { span, route };
  return active && isServerSpan(active) ? { span: active } : undefined;
}

/**
 * A throw straight out of a request listener has left its context by the time it is uncaught. On the
 * way, the HTTP instrumentation has recorded it on the server span, and ended that.
 */
export function requestEndedBy(thrown: unknown, provider: object): Request | undefined {
  const stack = getText(thrown, 'stack');
  const span = last(queuedSpansOf(provider));
  const event = last(get(span, 'events') as unknown[] | undefined);
  const isSame = stack && getText(get(event, 'attributes'), 'exception.stacktrace') === stack;
  return span && isSame && isServerSpan(span) ? { span } : undefined;
}

/** What names a request, masked. The query is left out. */
export function describeRequest({ span, route }: Request, { text }: Redactor): RequestAttributes {
  const attributes = get(span, 'attributes');
  const known = requestIn({
    // Older instrumentations use these two names.
    'http.request.method': get(attributes, 'http.method'),
    'url.path': getText(attributes, 'http.target')?.split('?')[0],
    'http.route': route,
    ...(attributes as object | undefined),
  });
  return Object.fromEntries(Object.entries(known).map(([name, value]) => [name, text(value)]));
}

/** The user that the app has put on the active span, which need not be a request's. */
export function userOn(span: Span | undefined, { text }: Redactor): RequestAttributes {
  const known = requestIn(get(span, 'attributes'));
  return compact(
    Object.fromEntries(USER_IDS.map((name) => [name, known[name] && text(known[name])])),
  ) as RequestAttributes;
}

type RequestAttributes = Record<string, string>;

/** Picks the attributes that name a request. */
export function requestIn(attributes: unknown): RequestAttributes {
  const names = ['http.request.method', 'http.route', 'url.path', 'rpc.method', ...USER_IDS];
  const textOf = (name: string): unknown =>
    (get(attributes, name) as string | undefined)?.toString();
  return compact(
    Object.fromEntries(names.map((name) => [name, textOf(name)])),
  ) as RequestAttributes;
}

function isServerSpan(span: Span): boolean {
  return get(span, 'kind') === KIND_SERVER;
}
