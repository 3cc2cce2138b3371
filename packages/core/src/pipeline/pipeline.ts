import { get, isObject } from '../base/inspect.js';
import { randomId } from '../base/platform.js';
import { walk } from '../chain/walk.js';
import type { AdapterTools } from '../model/adapter.js';
import type { Origin } from '../model/origin.js';
import {
  type CaptureOptions,
  type Folded,
  LEVELS,
  type Level,
  type Report,
  type Tags,
  isCrash,
} from '../model/report.js';
import { endWay } from '../model/way.js';
import type { LearningRedactor } from '../redact/redactor.js';
import { buildReport } from './build/build.js';
import { headlineOf } from './build/headline.js';
import { occurrenceOf } from './build/occurrence.js';
import type { Dedupe } from './dedupe/dedupe.js';
import type { Printer } from './deliver/console.js';
import type { Delivery, PreparedReport } from './deliver/delivery.js';
import type { Debug } from './deliver/journal.js';
import { type FilterOptions, createFilter } from './filter/filter.js';
import { groupingBy } from './group/fingerprint.js';
import { type RateLimitOptions, createLimiter } from './limit/limiter.js';

/** The options of `init` that steer the stages. */
export interface PipelineOptions extends FilterOptions {
  /** Tags for every report. */
  readonly tags?: Tags | undefined;
  /** How many reports a group may send before its repeats are only counted, or false for no limit. */
  readonly rateLimit?: boolean | RateLimitOptions | undefined;
  /** The most links in a report, 50 by default. */
  readonly maxLinks?: number | undefined;
}

/** The way of an error, from the thrown value to its delivery. */
export interface Pipeline {
  /**
   * Gives the id of the report that stands for a value. `isSkipped` marks a value that is ignored,
   * or a primitive that a second handler has passed in again.
   */
  process(
    value: unknown,
    options: CaptureOptions | undefined,
    origin: Origin,
  ): { readonly id: string; readonly isSkipped?: boolean | undefined };
  /** Counts known noise instead of reporting it. The count goes out on the next report. */
  readonly dropNoise: (kind: string, count?: number) => void;
  /** Sends the counts that the limiter is holding back. */
  readonly sendCounts: () => void;
}

interface Parts {
  readonly redactor: LearningRedactor;
  readonly dedupe: Dedupe;
  readonly delivery: Delivery;
  readonly printer: Printer;
  readonly warn: AdapterTools['warn'];
  readonly debug: Debug | undefined;
}

/** Joins the stages: walk the chain, group, dedupe, filter, limit, build, deliver. */
export function createPipeline(
  options: PipelineOptions,
  { redactor, dedupe, delivery, printer, warn, debug }: Parts,
): Pipeline {
  const { rateLimit, maxLinks, tags } = options;
  const filter = createFilter(options, redactor, warn);
  const limiter = createLimiter<PreparedReport>(
    isObject(rateLimit) ? rateLimit : {},
    (prepared, count, folded) => delivery.send(withFolded(prepared, folded), count),
    (prepared, count, folded) => delivery.saveCount(withFolded(prepared, folded), count),
    debug && (({ report }, count) => debug('counted', report.id, `${count} so far`)),
  );
  let dropped: Record<string, number> | undefined;

  const process: Pipeline['process'] = (value, given, origin) => {
    const nodes = walk(value, { recordsAsData: true, contexts: true });
    for (const node of nodes) endWay(node.value);
    const thrown = nodes[0].value;
    const occurrence = occurrenceOf(nodes, given, origin, tags);
    if (!LEVELS.includes((get(given, 'level') ?? 'error') as Level)) {
      warn(`"level" was taken as error. It must be one of: ${LEVELS.join(', ')}`);
    }

    // Skip a duplicate, unless it is now a crash.
    const earlier = dedupe.find(thrown, origin);
    if (earlier && (earlier.isCrash || !isCrash(occurrence))) {
      delivery.repeat({ id: earlier.id, thrown, handled: occurrence.handled });
      debug?.('duplicate', earlier.id);
      return { id: earlier.id, isSkipped: earlier.isPassedOn };
    }

    // Unless the app's hooks must see it, a report is built only once the limiter has let it through.
    let ownId = origin.id;
    let ownRedactor = redactor;
    let built: Report | undefined;
    const build = (): Report => {
      if (built) return built;
      ownRedactor = redactor.learn([...nodes, { value: occurrence.data }]);
      const ids = { id: (ownId ??= randomId()), earlierIds: dedupe.idsOf(nodes) };
      return (built = buildReport(occurrence, ids, ownRedactor, maxLinks));
    };
    const isIgnored = filter.isIgnored(thrown);
    const reviewed = isIgnored ? undefined : filter.review?.(build());
    if (isIgnored || (filter.review && !reviewed)) {
      dedupe.add(thrown);
      debug?.(
        'ignored',
        build().id,
        `by ${isIgnored ? 'ignore' : 'beforeReport'}: ${headlineOf(build())}`,
      );
      return { id: ownId ?? randomId(), isSkipped: isIgnored };
    }

    const prepare = (): PreparedReport => {
      const report = withNoise(reviewed ?? build());
      if (origin.printed) printer.skip(report.id);
      debug?.('captured', report.id, headlineOf(report));
      return delivery.prepare(report, thrown, ownRedactor);
    };
    const { level, handled } = reviewed ?? occurrence;
    const { site, kind, variant } = reviewed?.fingerprint
      ? groupingBy(reviewed.fingerprint)
      : occurrence.grouping;
    const title = (): string => headlineOf(reviewed ?? build());
    const isLimited = rateLimit !== false && !isCrash(occurrence);
    const prepared = isLimited
      ? limiter.offer({ site: `${site} ${level} ${handled}`, kind, variant, make: prepare, title })
      : prepare();
    if (!isLimited) delivery.send(prepared, 1);

    const { id } = prepared.report;
    if (id !== ownId) {
      const own = (): [Report, LearningRedactor] => [reviewed ?? build(), ownRedactor];
      delivery.repeat({ id, thrown, handled }, { by: prepared, build: own });
    }
    dedupe.add(thrown, { id, isCrash: isCrash(occurrence) }, origin);
    if (origin.uncaught && id === ownId) delivery.store(id);
    return { id };
  };

  function withNoise(report: Report): Report {
    const noted = dropped ? { ...report, dropped } : report;
    dropped = undefined;
    return noted;
  }

  return {
    process,
    dropNoise(kind, count = 1) {
      dropped = { ...dropped, [kind]: (dropped?.[kind] ?? 0) + count };
    },
    sendCounts: limiter.flush,
  };
}

function withFolded(prepared: PreparedReport, folded?: readonly Folded[]): PreparedReport {
  return folded ? { ...prepared, report: { ...prepared.report, folded } } : prepared;
}
