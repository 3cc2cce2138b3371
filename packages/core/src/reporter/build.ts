import { fieldsOf, isOpaque, readData } from '../chain/data.js';
import { MAX_MESSAGE, readFrames } from '../chain/describe.js';
import type { Link } from '../chain/link.js';
import { linksOf } from '../chain/read.js';
import type { Visit } from '../chain/walk.js';
import { isArray, isObject } from '../inspect.js';
import { compact, put } from '../json.js';
import type { Redactor } from '../redact/redactor.js';
import { cut, digest } from '../text.js';
import type { Report } from './report.js';

const MAX_DATA_BYTES = 8192;
const MAX_TAG = 200;
const MAX_TAGS = 64;
const MAX_CALL_SITE_FRAMES = 10;

/** What is known of a failure before any of it is read into data. */
export interface Sighting extends Pick<
  Report,
  'timestamp' | 'level' | 'handled' | 'mechanism' | 'group'
> {
  readonly visits: readonly Visit[];
  readonly callSite: readonly string[];

  /** The app's own values, still unchecked and unmasked. */
  readonly tags: readonly unknown[];
  readonly data: unknown;
  readonly fingerprint: readonly string[] | undefined;
}

/** Reads a failure into a report. Every text in it passes the redactor here. */
export function buildReport(
  sighting: Sighting,
  { id, earlierIds }: { id: string; earlierIds: readonly string[] },
  base: Redactor,
  maxLinks?: number,
): Report {
  const { timestamp, level, handled, mechanism, group, visits, data, callSite } = sighting;
  const redactor = base.learn([...visits, { value: data }]);
  return compact<Report>({
    id,
    timestamp,
    level,
    handled,
    mechanism,
    links: linksOf(visits, redactor, maxLinks),
    occurrences: 1,
    group,
    fingerprint: maskFingerprint(sighting.fingerprint, redactor),
    tags: readTags(sighting.tags, redactor),
    data: readCaptureData(data, redactor),
    callSite:
      callSite.length > 0
        ? readFrames(callSite.slice(0, MAX_CALL_SITE_FRAMES), redactor)
        : undefined,
    earlierIds: earlierIds.length > 0 ? earlierIds : undefined,
  });
}

/** Takes from a hook's result what a hook may change, and masks it like everything else. */
export function amendReport(report: Report, changed: Report, redactor: Redactor): Report {
  const links = changed.links.map((link) =>
    compact<Link>({
      ...link,
      message: cut(link.message, MAX_MESSAGE, redactor.text),
      data: readData(fieldsOf(link.data), redactor),
    }),
  );
  const fingerprint = maskFingerprint(fingerprintOf(changed.fingerprint), redactor);
  return compact<Report>({
    ...report,
    level: changed.level,
    links: links as [Link, ...Link[]],
    group: fingerprint ? groupOfFingerprint(fingerprint) : report.group,
    fingerprint,
    tags: readTags([changed.tags], redactor),
    data: readCaptureData(changed.data, redactor),
  });
}

/** A fingerprint as a list of texts, from whatever the app gave as one. */
export function fingerprintOf(given: unknown): string[] | undefined {
  const parts = (isArray(given) ? given : [given]).filter(
    (part) => typeof part === 'string' || typeof part === 'number',
  );
  return parts.length > 0 ? parts.slice(0, MAX_TAGS).map(String) : undefined;
}

export function groupOfFingerprint(fingerprint: readonly string[]): string {
  return digest(JSON.stringify(fingerprint));
}

function maskFingerprint(
  fingerprint: readonly string[] | undefined,
  { text }: Redactor,
): string[] | undefined {
  return fingerprint?.map((part) => cut(part, MAX_TAG, text));
}

function readCaptureData(data: unknown, redactor: Redactor): Report['data'] {
  const fields = isObject(data) && !isArray(data) && !isOpaque(data) ? data : { value: data };
  return data === undefined ? undefined : readData(fieldsOf(fields), redactor, MAX_DATA_BYTES);
}

function readTags(sources: readonly unknown[], redactor: Redactor): Record<string, string> {
  const tags = {};
  for (const field of sources.flatMap((source) => fieldsOf(source).slice(0, MAX_TAGS))) {
    for (const [name, value] of Object.entries(readData([field], redactor) ?? {})) {
      put(tags, name, cut(typeof value === 'string' ? value : JSON.stringify(value), MAX_TAG));
    }
  }
  return tags;
}
