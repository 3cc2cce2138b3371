import { get, getText, isObject, safely } from '../../base/inspect.js';
import type { Json } from '../../base/json.js';
import { LEVELS, type Level, type Report, isCrash } from '../../model/report.js';
import { isChain } from '../../model/validate.js';

const FORMAT = 'causeline.outbox';
const VERSION = 1;

// v1-1797831122000-h-0f3c…: the version, the time of capture, crash, unhandled or handled, the id.
const NAME = /^v1-(\d+)-([cuh])-([\da-f]{32})$/;

/** A stored report, with the JSON that its adapter keeps beside it. */
export interface StoredReport {
  readonly report: Report;
  readonly saved?: Json | undefined;
}

/** A name says enough to apply the caps without opening anything. */
export function nameOf(report: Report): string {
  const kind = isCrash(report) ? 'c' : report.handled ? 'h' : 'u';
  return `v${VERSION}-${report.timestamp}-${kind}-${report.id}`;
}

/** Reads a name. One of another version gives undefined, and its text is left alone. */
export function parseName(
  name: string,
): { timestamp: number; worth: number; id: string } | undefined {
  const [, timestamp, kind = '', id] = NAME.exec(name) ?? [];
  return id ? { timestamp: Number(timestamp), worth: 'huc'.indexOf(kind), id } : undefined;
}

export function encode({ report, saved }: StoredReport): string {
  return JSON.stringify({ format: FORMAT, version: VERSION, report, saved });
}

export function decode(text: string): StoredReport | 'newer' | 'torn' {
  const record = safely((): unknown => JSON.parse(text));
  const version = get(record, 'version');
  if (typeof version === 'number' && version > VERSION) return 'newer';
  const isWhole =
    get(record, 'format') === FORMAT && version === VERSION && isReport(get(record, 'report'));
  return isWhole ? (record as StoredReport) : 'torn';
}

function isReport(report: unknown): boolean {
  return (
    getText(report, 'id') !== undefined &&
    typeof get(report, 'timestamp') === 'number' &&
    LEVELS.includes(get(report, 'level') as Level) &&
    isObject(get(report, 'tags')) &&
    isChain(get(report, 'links'))
  );
}
