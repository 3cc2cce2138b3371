import { get, getText } from '../../base/inspect.js';
import { digest } from '../../base/text.js';
import { linesOf } from '../../chain/describe.js';
import type { ChainNode } from '../../chain/walk.js';
import type { Grouping } from '../../model/grouping.js';
import type { Origin } from '../../model/origin.js';
import { type CaptureOptions, LEVELS, type Level, type Report } from '../../model/report.js';
import type { FlatScope, Scopes } from '../../model/scope.js';
import { withoutIds } from '../../readers/wording.js';
import { stackLinesOf } from '../../stack/parse.js';
import { fingerprintOf, groupBy } from '../group/fingerprint.js';
import { type ChainGrouping, groupingOf } from '../group/group.js';
import { smallFieldsOf } from '../group/values.js';
import { flatScopeOf } from './scope.js';

/** One occurrence of a failure: enough to count it, before any of it is read into a report. */
export interface Occurrence extends Pick<Report, 'timestamp' | 'level' | 'handled' | 'mechanism'> {
  readonly grouping: ChainGrouping;
  readonly nodes: readonly ChainNode[];
  readonly callSite: readonly string[];
  /** The app's own values, still unchecked and unmasked. */
  readonly tags: readonly [common: unknown, scoped: unknown, own: unknown];
  readonly scope: FlatScope;
  /** What it is counted under: the scope's name, or the request's method and route. */
  readonly route: string | undefined;
  readonly data: unknown;
  readonly fingerprint: readonly string[] | undefined;
}

/** Wrong options give way to the defaults, since `capture` never throws. */
export function occurrenceOf(
  nodes: readonly [ChainNode, ...ChainNode[]],
  options: CaptureOptions | undefined,
  origin: Origin,
  commonTags: unknown,
  scopes: Scopes | undefined,
): Occurrence {
  const level = get(options, 'level') as Level;
  const fingerprint = fingerprintOf(get(options, 'fingerprint'));
  const data = get(options, 'data');
  const scope = flatScopeOf(nodes, origin, data, scopes);
  const route = scope.route ?? getText(data, 'route') ?? (scope.path && withoutIds(scope.path));
  const method = scope.method ?? getText(data, 'method') ?? '';
  const callSite =
    origin.site && linesOf(nodes[0]).length === 0 ? stackLinesOf(origin.site).slice(1) : [];
  return {
    timestamp: origin.timestamp ?? Date.now(),
    level: LEVELS.includes(level) ? level : 'error',
    handled: get(options, 'handled') !== false,
    mechanism: origin.mechanism ?? 'capture',
    grouping: groupingOf(nodes, callSite),
    nodes,
    callSite,
    tags: [commonTags, scope.tags, get(options, 'tags')],
    scope,
    route: scope.name ?? (route && `${method} ${route}`.trim()),
    data,
    fingerprint,
  };
}

/**
 * What the limiter compares: the chain, and all else that a person could search, alert or route by.
 * `reviewed` is the report as the app's hooks have left it. A fingerprint takes the place of the site.
 */
export function groupingFor(occurrence: Occurrence, reviewed: Report | undefined): Grouping {
  const { site, kind, variant, exact } = occurrence.grouping;
  const { level, handled, fingerprint } = reviewed ?? occurrence;
  const { route = '', data } = occurrence;
  // Hooks and hosts put frames into `data`.
  const frames = getText(data, 'componentStack') ?? getText(data, 'location') ?? '';
  const tags = reviewed ? [reviewed.tags] : occurrence.tags.slice(1);
  const rest = frames + tags.map(smallFieldsOf).join('');
  return {
    site: `${fingerprint ? groupBy(fingerprint) : site} ${level} ${handled}`,
    kind: kind + route,
    variant: variant + route,
    exact: exact + route + (rest && digest(rest)),
  };
}
