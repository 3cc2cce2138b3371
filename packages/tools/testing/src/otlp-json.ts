// The part of OTLP's JSON encoding that errors travel in.

import type { Json } from '@causeline/core';

export type Fields = Readonly<Record<string, Json>>;

interface AnyValue {
  readonly stringValue?: string;
  readonly boolValue?: boolean;
  readonly intValue?: number | string;
  readonly doubleValue?: number;
  readonly arrayValue?: { readonly values?: readonly AnyValue[] };
  readonly kvlistValue?: { readonly values?: KeyValues };
}

type KeyValues = readonly { readonly key: string; readonly value?: AnyValue }[];

export interface Attributed {
  readonly attributes?: KeyValues;
}

export interface Timed extends Attributed {
  readonly timeUnixNano?: string | number;
}

export interface WireSpan extends Attributed {
  readonly name: string;
  readonly traceId: string;
  readonly spanId: string;
  readonly parentSpanId?: string;
  readonly status?: { readonly code?: number; readonly message?: string };
  readonly events?: readonly (Timed & { readonly name: string })[];
}

export interface WireLog extends Timed {
  readonly eventName?: string;
  readonly severityNumber?: number;
  readonly severityText?: string;
  readonly body?: AnyValue;
  readonly traceId?: string;
  readonly spanId?: string;
}

export interface ExportRequest {
  readonly resourceSpans?: readonly {
    readonly resource?: Attributed;
    readonly scopeSpans?: readonly { readonly spans?: readonly WireSpan[] }[];
  }[];
  readonly resourceLogs?: readonly {
    readonly resource?: Attributed;
    readonly scopeLogs?: readonly { readonly logRecords?: readonly WireLog[] }[];
  }[];
}

export function attributesOf({ attributes = [] }: Attributed = {}): Fields {
  return Object.fromEntries(attributes.map(({ key, value }) => [key, valueOf(value)]));
}

export function valueOf(value: AnyValue = {}): Json {
  if (value.arrayValue) return (value.arrayValue.values ?? []).map(valueOf);
  if (value.kvlistValue) return attributesOf({ attributes: value.kvlistValue.values ?? [] });
  if (value.intValue !== undefined) return Number(value.intValue);
  return value.stringValue ?? value.boolValue ?? value.doubleValue ?? null;
}

/** Nanoseconds since 1970 are too many for a number, so they come as text. */
export function millisecondsOf({ timeUnixNano = 0 }: Timed): number {
  return Number((BigInt(timeUnixNano) + 500_000n) / 1_000_000n);
}
