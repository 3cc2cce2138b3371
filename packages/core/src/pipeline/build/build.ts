import { isArray, isObject, isOpaque } from '../../base/inspect.js';
import { compact, put } from '../../base/json.js';
import { cut } from '../../base/text.js';
import { FACT_DEPTH, fieldsOf, readData } from '../../chain/data.js';
import { MAX_MESSAGE, readFrames } from '../../chain/describe.js';
import { linksOf } from '../../chain/read.js';
import type { Redactor } from '../../model/adapter.js';
import type { Link } from '../../model/link.js';
import type { Report } from '../../model/report.js';
import type { LearningRedactor } from '../../redact/redactor.js';
import { fingerprintOf, groupBy } from '../group/fingerprint.js';
import type { Occurrence } from './occurrence.js';
import { readScope } from './scope.js';

const MAX_DATA_BYTES = 8192;
const MAX_TAG = 200;
const MAX_TAGS = 64;

/** Reads a failure into a report. Every text in it passes the redactor here. */
export function buildReport(
  occurrence: Occurrence,
  { id, earlierIds }: { id: string; earlierIds: readonly string[] },
  redactor: LearningRedactor,
  maxLinks?: number,
): Report {
  const { timestamp, level, handled, mechanism, grouping, nodes, data, callSite } = occurrence;
  return compact<Report>({
    id,
    timestamp,
    level,
    handled,
    mechanism,
    links: linksOf(nodes, redactor, maxLinks),
    occurrences: 1,
    group: occurrence.fingerprint ? groupBy(occurrence.fingerprint) : grouping.group,
    fingerprint: maskFingerprint(occurrence.fingerprint, redactor),
    tags: readTags(occurrence.tags, redactor),
    scope: readScope(occurrence.scope, redactor),
    data: readCaptureData(data, redactor),
    callSite: callSite.length > 0 ? readFrames(callSite, redactor) : undefined,
    earlierIds: earlierIds.length > 0 ? earlierIds : undefined,
  });
}

/** Takes from a hook's result what a hook may change, and masks it like everything else. */
export function amendReport(report: Report, changed: Report, redactor: Redactor): Report {
  const links = changed.links.map((link) =>
    compact<Link>({
      ...link,
      message: cut(link.message, MAX_MESSAGE, redactor.text),
      data: readData(fieldsOf(link.data), redactor, undefined, FACT_DEPTH),
    }),
  );
  const fingerprint = maskFingerprint(fingerprintOf(changed.fingerprint), redactor);
  return compact<Report>({
    ...report,
    level: changed.level,
    links: links as [Link, ...Link[]],
    group: fingerprint ? groupBy(fingerprint) : report.group,
    fingerprint,
    tags: readTags([changed.tags], redactor),
    scope: readScope({ ...changed.scope, ...changed.scope?.request }, redactor),
    data: readCaptureData(changed.data, redactor),
  });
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

export function readTags(sources: readonly unknown[], redactor: Redactor): Record<string, string> {
  const tags = {};
  for (const source of sources) {
    for (const field of fieldsOf(source).slice(0, MAX_TAGS)) {
      for (const [name, value] of Object.entries(readData([field], redactor) ?? {}))
        put(tags, name, cut(typeof value === 'string' ? value : JSON.stringify(value), MAX_TAG));
    }
  }
  return tags;
}
