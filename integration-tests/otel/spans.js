const KINDS = [undefined, 'internal', 'server', 'client', 'producer', 'consumer'];

function plain({ attributes = [] }) {
  const valueOf = (value) =>
    value.arrayValue?.values.map(valueOf) ??
    ('intValue' in value ? Number(value.intValue) : Object.values(value)[0]);
  return Object.fromEntries(attributes.map(({ key, value }) => [key, valueOf(value)]));
}

/** Every span that a mock was sent, with or without a report on it. */
export function spansIn({ bodies }) {
  return bodies
    .flatMap((body) => JSON.parse(body).resourceSpans ?? [])
    .flatMap(({ scopeSpans }) => scopeSpans)
    .flatMap(({ spans }) => spans)
    .map((span) => ({
      name: span.name,
      kind: KINDS[span.kind],
      traceId: span.traceId,
      spanId: span.spanId,
      parentSpanId: span.parentSpanId,
      isFailed: span.status?.code === 2,
      message: span.status?.message,
      attributes: plain(span),
      events: (span.events ?? []).map((event) => ({ name: event.name, attributes: plain(event) })),
      links: (span.links ?? []).map(({ traceId, spanId }) => ({ traceId, spanId })),
    }));
}
