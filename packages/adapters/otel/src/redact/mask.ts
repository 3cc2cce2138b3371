import type { Redactor } from '@causeline/core';
import { get, getText, isObject } from '@causeline/core/base';
import { REPORT_ID } from '../translate/attributes.js';

type Values = Record<string, unknown>;

/** What the SDK lets a processor read of a span. It has no API to change an event, so these are written to. */
interface ReadableSpan {
  name: string;
  readonly status: { message?: string };
  readonly attributes: Values;
  readonly events: readonly { readonly attributes?: Values }[];
  readonly links: readonly { readonly attributes?: Values }[];
}

interface LogRecord {
  body?: unknown;
  readonly attributes: Values;
}

/** The conventions' own ids of a visit. They sound like secrets, and open nothing. */
const TELEMETRY_ID = /^session\.(?:previous_)?id$/;

/** A log record's values may nest, and may be the app's own objects, cycles and all. */
const MAX_DEPTH = 10;

/** Masks a span's name, status and attributes, and those of its events and links. */
export function maskSpan(given: object, redactor: Redactor): void {
  const span = given as ReadableSpan;
  span.name = redactor.text(span.name);
  if (span.status.message) span.status.message = redactor.text(span.status.message);
  for (const { attributes } of [span, ...span.events, ...span.links]) {
    if (attributes && !isReport(attributes)) maskAttributes(attributes, redactor);
  }
}

export function maskLogRecord(given: object, redactor: Redactor): void {
  const record = given as LogRecord;
  if (isReport(record.attributes)) return;
  record.body = masked(record.body, redactor);
  maskAttributes(record.attributes, redactor);
}

/** A report was masked when it was made. */
function isReport(attributes: Values): boolean {
  return getText(attributes, REPORT_ID) !== undefined;
}

function maskAttributes(attributes: Values, redactor: Redactor): void {
  for (const [name, value] of Object.entries(attributes)) {
    // A number is a measure, such as `gen_ai.usage.reasoning_tokens`, and must stay one.
    if (typeof value === 'number' || TELEMETRY_ID.test(name)) continue;
    attributes[name] = maskedField(name, attributes, redactor, 0);
  }
}

function maskedField(name: string, owner: object, redactor: Redactor, depth: number): unknown {
  const value = get(owner, name);
  const kept = redactor.field(name, value, owner);
  // A header's values are a list, and a backend that has typed the attribute wants one.
  if (Array.isArray(value) && !Array.isArray(kept)) return [kept];
  return masked(kept, redactor, depth);
}

/** A masked copy. The value itself may be the app's, and is left alone. */
function masked(value: unknown, redactor: Redactor, depth = 0): unknown {
  if (typeof value === 'string') return redactor.text(value);
  if (!isObject(value) || ArrayBuffer.isView(value)) return value;
  if (depth >= MAX_DEPTH) return '[omitted]';
  const names = Object.keys(value);
  const values = names.map((name) => maskedField(name, value, redactor, depth + 1));
  return Array.isArray(value)
    ? values
    : Object.fromEntries(names.map((name, index) => [name, values[index]]));
}
