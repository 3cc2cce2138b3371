import type { Json } from '@causeline/core';
import { createMock } from './create-mock.js';
import type { MockOptions, VendorMock } from './mock.js';
import { receivedFrom } from './otlp-chain.js';
import {
  type ExportRequest,
  type Fields,
  type Timed,
  type WireLog,
  type WireSpan,
  attributesOf,
  millisecondsOf,
  valueOf,
} from './otlp-json.js';
import type { ReceivedReport } from './received.js';

// Crashlytics for web uses the same paths, and its requests are for its own mock.
const ENDPOINT =
  /(?<!\/crashlytics|\/\/clienttelemetry\.[^/]*googleapis\.com)\/v1\/(?:traces|logs|metrics)\/?$/;

const STATUSES = ['unset', 'ok', 'error'] as const;

/** An exception that reached the OTLP mock, as the events of a span or as a log record. */
export interface OtlpReport extends ReceivedReport {
  readonly signal: 'span' | 'log';
  /** When the error was captured, in milliseconds since 1970. */
  readonly timestamp: number;
  readonly traceId: string | undefined;
  /** The span that holds the events, or that the log record points to. */
  readonly spanId: string | undefined;
  /** The attributes of the thrown error's event, or of the log record. */
  readonly attributes: Fields;
  readonly resource: Fields;
  /** Present if the signal is `span`. */
  readonly span?: {
    readonly name: string;
    readonly parentSpanId: string | undefined;
    readonly status: 'unset' | 'ok' | 'error';
    readonly attributes: Fields;
    /** The attributes of this report's events, the thrown error's first. */
    readonly events: readonly Fields[];
  };
  /** Present if the signal is `log`. */
  readonly log?: {
    readonly eventName: string | undefined;
    readonly severityNumber: number | undefined;
    readonly body: Json;
  };
}

/** A mock of an OTLP collector. Its `url` is the value for `OTEL_EXPORTER_OTLP_ENDPOINT`. */
export interface OtlpMock extends VendorMock<OtlpReport> {
  /** The `url` for a trace exporter. A mock that intercepts also catches any other host. */
  readonly tracesUrl: string;
  /** The `url` for a log exporter. */
  readonly logsUrl: string;
}

/** Starts a mock of a collector, which decodes the exceptions that a real SDK sends as OTLP/HTTP JSON. */
export async function mockOtlp(options: MockOptions = {}): Promise<OtlpMock> {
  const mock = await createMock({ name: 'mockOtlp', endpoint: ENDPOINT, decode }, options);
  return { ...mock, tracesUrl: `${mock.url}/v1/traces`, logsUrl: `${mock.url}/v1/logs` };
}

function decode(body: string, request: Request): OtlpReport[] {
  if (/\/metrics\/?$/.test(request.url)) return [];
  if (!request.headers.get('content-type')?.includes('json')) {
    throw new TypeError(
      'mockOtlp reads only JSON. Use the exporters whose names end in -otlp-http, or set OTEL_EXPORTER_OTLP_PROTOCOL=http/json.',
    );
  }
  const { resourceSpans = [], resourceLogs = [] } = JSON.parse(body) as ExportRequest;
  return [
    ...resourceSpans.flatMap(({ resource, scopeSpans = [] }) =>
      scopeSpans
        .flatMap(({ spans = [] }) => spans)
        .flatMap((span) => reportsOfSpan(span, attributesOf(resource))),
    ),
    ...resourceLogs.flatMap(({ resource, scopeLogs = [] }) =>
      scopeLogs
        .flatMap(({ logRecords = [] }) => logRecords)
        .flatMap((record) => reportsOfLog(record, attributesOf(resource))),
    ),
  ];
}

/**
 * The events of one report share its id, whether its causes are named `exception.cause` or
 * `exception`. An event that the SDK recorded by itself stands alone.
 */
function reportsOfSpan(span: WireSpan, resource: Fields): OtlpReport[] {
  const groups = new Map<unknown, [Timed, ...Timed[]]>();
  for (const event of span.events ?? []) {
    const id = attributesOf(event)['causeline.id'];
    if (event.name !== 'exception' && !(event.name === 'exception.cause' && id)) continue;
    const key = id ?? event;
    groups.set(key, [event, ...(groups.get(key) ?? [])]);
  }
  return [...groups.values()].map((group) => {
    const events = group.map((event) => attributesOf(event));
    return {
      ...receivedFrom(events),
      signal: 'span',
      timestamp: millisecondsOf(group[0]),
      traceId: span.traceId,
      spanId: span.spanId,
      attributes: attributesOf(group[0]),
      resource,
      span: {
        name: span.name,
        parentSpanId: span.parentSpanId || undefined,
        status: STATUSES[span.status?.code ?? 0] ?? 'unset',
        attributes: attributesOf(span),
        events,
      },
    };
  });
}

function reportsOfLog(record: WireLog, resource: Fields): OtlpReport[] {
  const attributes = attributesOf(record);
  if (!('exception.type' in attributes || 'exception.message' in attributes)) return [];
  const causes = (attributes['causeline.causes'] ?? []) as Fields[];
  const { eventName, severityNumber, body } = record;
  return [
    {
      ...receivedFrom([attributes, ...causes]),
      signal: 'log',
      timestamp: millisecondsOf(record),
      traceId: record.traceId || undefined,
      spanId: record.spanId || undefined,
      attributes,
      resource,
      log: { eventName, severityNumber, body: valueOf(body) },
    },
  ];
}
