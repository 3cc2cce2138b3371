import { IS_BRIEF } from '../base/brief.js';
import { get, isObject, safely } from '../base/inspect.js';
import { randomId } from '../base/platform.js';
import { IS_PAGE } from '../base/target.js';
import { cut } from '../base/text.js';
import { thrownOf } from '../chain/carrier.js';
import { walk } from '../chain/walk.js';
import type { AdapterTools } from '../model/adapter.js';
import type { Origin } from '../model/origin.js';
import {
  type CaptureOptions,
  LEVELS,
  type Level,
  type RateLimitOptions,
  type Report,
  type Tags,
  isCrash,
} from '../model/report.js';
import type { Reading } from '../model/sdk-first.js';
import { type Scopes, idOf } from '../model/scope.js';
import { endAwaitTrace } from '../model/await-trace.js';
import type { LearningRedactor } from '../redact/redactor.js';
import { buildReport } from './build/build.js';
import { headlineOf } from './build/headline.js';
import { groupingFor, occurrenceOf } from './build/occurrence.js';
import type { Dedupe } from './dedupe/dedupe.js';
import type { Printer } from './deliver/console.js';
import type { Delivery } from './deliver/delivery.js';
import type { Debug } from './deliver/diagnostics.js';
import type { PreparedReport } from './deliver/prepared-report.js';
import { type FilterOptions, createFilter } from './filter/filter.js';
import { createLimiter } from './limit/limiter.js';

const MAX_ROUTE = 200;

/** The options of `init` that steer the stages. */
export interface PipelineOptions extends FilterOptions {
  /** Tags for every report. */
  readonly tags?: Tags | undefined;
  /** How many reports a failure may send before its repeats are only counted, or false for no limit. */
  readonly rateLimit?: boolean | RateLimitOptions | undefined;
  /** The most links in a report, 50 by default. */
  readonly maxLinks?: number | undefined;
}

/** Takes a thrown value through each stage to its delivery. */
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

interface Dependencies {
  readonly redactor: LearningRedactor;
  readonly dedupe: Dedupe;
  readonly delivery: Delivery;
  readonly printer: Printer;
  readonly warn: AdapterTools['warn'];
  readonly debug: Debug | undefined;
  readonly scopes: () => Scopes | undefined;
}

/** Joins the stages: walk the chain, group, dedupe, filter, limit, build, deliver. */
export function createPipeline(
  options: PipelineOptions,
  { redactor, dedupe, delivery, printer, warn, debug: printDecision, scopes }: Dependencies,
): Pipeline {
  const { rateLimit, maxLinks, tags } = options;
  const { sdks } = delivery;
  const debug = IS_BRIEF ? undefined : printDecision;
  const filter = createFilter(options, redactor, warn);
  const limiter = createLimiter<PreparedReport>(isObject(rateLimit) ? rateLimit : {}, {
    send: delivery.send,
    save: IS_PAGE ? undefined : delivery.saveCount,
    onCount: debug && (({ report }, count) => debug('counted', report.id, `${count} so far`)),
  });
  let dropped: Record<string, number> | undefined;

  const process: Pipeline['process'] = (value, given, origin) => {
    const caught = sdks.caught(origin.message ?? thrownOf(value), given);
    // Sentry's `sentryWrapped` has the error itself where the window says only `Script error.`
    if (caught && origin.message && caught.thrown !== origin.message)
      return process(caught.thrown, given, { ...origin, message: undefined });

    const nodes = walk(value, { recordsAsData: true, contexts: true });
    for (const node of nodes) endAwaitTrace(node.value);
    const { value: thrown, carrier } = nodes[0];
    const occurrence = occurrenceOf(nodes, given, origin, tags, scopes());
    const { handled, mechanism } = occurrence;
    if (!IS_BRIEF && !LEVELS.includes((get(given, 'level') ?? 'error') as Level)) {
      warn(`"level" was taken as error. It must be one of: ${LEVELS.join(', ')}`);
    }

    // Skip a duplicate, unless it is now a crash.
    const earlier = dedupe.find(thrown, origin);
    if (earlier && (earlier.isCrash || !isCrash(occurrence))) {
      delivery.repeat({ id: earlier.id, thrown, handled });
      sdks.skip(thrown, origin, { handled, mechanism });
      debug?.('duplicate', earlier.id);
      return { id: earlier.id, isSkipped: earlier.isPassedOn };
    }

    // Unless the app's hooks must see it, a report is built only once something needs it.
    let ownId = origin.id ?? caught?.id;
    let countedIn: string | undefined;
    let reading: Reading | undefined;
    const read = (): Reading => {
      if (reading) return reading;
      const { data, tags } = occurrence;
      const learnt = redactor.learn([
        ...nodes,
        { value: data, given: !IS_PAGE && [data, ...tags] },
      ]);
      const earlierIds = dedupe.idsOf(nodes).filter((id) => id !== countedIn);
      const ids = { id: (ownId ??= randomId()), earlierIds };
      return (reading = {
        report: buildReport(occurrence, ids, learnt, maxLinks),
        redactor: learnt,
      });
    };

    const isIgnored = filter.isIgnored(thrown);
    const reviewed = isIgnored ? undefined : filter.review?.(read());
    if (isIgnored || (filter.review && !reviewed)) {
      dedupe.add(thrown);
      sdks.skip(thrown, origin);
      const by = isIgnored ? 'ignore' : 'beforeReport';
      debug?.('ignored', read().report.id, `by ${by}: ${headlineOf(read().report)}`);
      return { id: ownId ?? randomId(), isSkipped: isIgnored };
    }
    reading = reviewed ?? reading;

    const prepare = (): PreparedReport => {
      reading = { ...read(), report: withNoise(read().report) };
      const { report } = reading;
      if (origin.printed) printer.skip(report.id);
      debug?.('captured', report.id, headlineOf(report));
      return delivery.prepare(reading, thrown);
    };
    const grouping = groupingFor(occurrence, reviewed?.report);
    const route = occurrence.route && cut(occurrence.route, MAX_ROUTE, redactor.text);
    const { site, kind, variant, exact } = grouping;
    const user = IS_PAGE ? undefined : safely(() => idOf(occurrence.scope.user)?.toString());
    const users = user === undefined ? undefined : [user];
    const title = (): string => headlineOf(read().report);
    const isLimited = rateLimit !== false && !isCrash(occurrence);
    const prepared = isLimited
      ? limiter.offer({ site, kind, variant, exact, route, users, title }, prepare)
      : prepare();
    if (!isLimited) delivery.send(prepared, { occurrences: 1 });

    const { id } = prepared.report;
    if (id !== ownId) {
      countedIn = id;
      delivery.repeat({ id, thrown, handled }, { by: prepared, read });
    }
    dedupe.add(thrown, { id, isCrash: isCrash(occurrence) }, origin);
    sdks.capture(() => ({
      id: (ownId ??= randomId()),
      countedIn,
      thrown: carrier ?? thrown,
      level: reviewed?.report.level ?? occurrence.level,
      handled,
      mechanism,
      origin,
      grouping,
      route,
      user,
      isOwnTag: (name) =>
        get(get(given, 'tags'), name) !== undefined ||
        get(occurrence.scope.tags, name) === undefined,
      isRewritten: reviewed?.isRewritten,
      serial: delivery.sentSoFar(),
      read,
    }));
    if (origin.uncaught && !countedIn) delivery.store(id);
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
    sendCounts() {
      limiter.flush();
      sdks.sendHeld();
    },
  };
}
