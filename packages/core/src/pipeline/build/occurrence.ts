import { get } from '../../base/inspect.js';
import { linesOf } from '../../chain/describe.js';
import type { ChainNode } from '../../chain/walk.js';
import type { Origin } from '../../model/origin.js';
import { type CaptureOptions, LEVELS, type Level, type Report } from '../../model/report.js';
import { stackLinesOf } from '../../stack/parse.js';
import { fingerprintOf, groupingBy } from '../group/fingerprint.js';
import { type Grouping, groupingOf } from '../group/group.js';

/** One occurrence of a failure: enough to count it, before any of it is read into a report. */
export interface Occurrence extends Pick<Report, 'timestamp' | 'level' | 'handled' | 'mechanism'> {
  readonly grouping: Grouping;
  readonly nodes: readonly ChainNode[];
  readonly callSite: readonly string[];
  /** The app's own values, still unchecked and unmasked. */
  readonly tags: readonly unknown[];
  readonly data: unknown;
  readonly fingerprint: readonly string[] | undefined;
}

/** Wrong options give way to the defaults, since `capture` never throws. */
export function occurrenceOf(
  nodes: readonly [ChainNode, ...ChainNode[]],
  options: CaptureOptions | undefined,
  origin: Origin,
  commonTags: unknown,
): Occurrence {
  const level = get(options, 'level') as Level;
  const fingerprint = fingerprintOf(get(options, 'fingerprint'));
  const callSite =
    origin.site && linesOf(nodes[0]).length === 0 ? stackLinesOf(origin.site).slice(1) : [];
  return {
    timestamp: origin.timestamp ?? Date.now(),
    level: LEVELS.includes(level) ? level : 'error',
    handled: get(options, 'handled') !== false,
    mechanism: origin.mechanism ?? 'capture',
    grouping: fingerprint ? groupingBy(fingerprint) : groupingOf(nodes, callSite),
    nodes,
    callSite,
    tags: [commonTags, get(options, 'tags')],
    data: get(options, 'data'),
    fingerprint,
  };
}
