import { walk } from '../chain/walk.js';
import type { AdapterTools } from '../deliver/adapter.js';
import type { Printer } from '../deliver/console.js';
import type { Delivery, Dispatch } from '../deliver/delivery.js';
import { get, isObject } from '../inspect.js';
import { createLimiter } from '../limit/limiter.js';
import { randomId } from '../platform.js';
import type { Redactor } from '../redact/redactor.js';
import { buildReport } from './build.js';
import { createHooks } from './hooks.js';
import type { Ledger } from './ledger.js';
import type { CoreOptions } from './options.js';
import { type CaptureOptions, LEVELS, type Level, type Report, isCrash } from './report.js';
import { type Origin, sight } from './sight.js';

/** The id that stands for a value. `isQuiet` marks one that is ignored, or the echo of a hook's report. */
export interface Verdict {
  readonly id: string;
  readonly isQuiet?: boolean | undefined;
}

/** The way of an error, from the thrown value to its delivery. */
export interface Intake {
  take(value: unknown, options: CaptureOptions | undefined, origin: Origin): Verdict;

  dropNoise(kind: string): void;
  /** Sends the counts that the limiter is holding back. */
  release(): void;
}

interface Stages {
  readonly redactor: Redactor;
  readonly delivery: Delivery;
  readonly printer: Printer;
  readonly ledger: Ledger;
  readonly warn: AdapterTools['warn'];
}

/** Joins the stages: read the chain, redact, limit, deliver. */
export function createIntake(
  options: CoreOptions,
  { redactor, delivery, printer, ledger, warn }: Stages,
): Intake {
  const { rateLimit, maxLinks, tags } = options;
  const hooks = createHooks(options, redactor, warn);

  const limiter = createLimiter<Dispatch>(isObject(rateLimit) ? rateLimit : {}, delivery.send);
  let dropped: Record<string, number> | undefined;

  function take(value: unknown, given: CaptureOptions | undefined, origin: Origin): Verdict {
    const visits = walk(value);
    const thrown = visits[0].value;
    const sighting = sight(visits, given, origin, tags);
    if (!LEVELS.includes((get(given, 'level') ?? 'error') as Level)) {
      warn(`"level" was taken as error. It must be one of: ${LEVELS.join(', ')}`);
    }

    // An error that was reported before is news again only if it now ends the process.
    const earlier = ledger.recall(thrown, origin);
    if (earlier && (earlier.isCrash || !isCrash(sighting)))
      return { id: earlier.id, isQuiet: earlier.isEcho };

    // Unless a hook must see it, a report is built only once the limiter has let it through.
    let ownId = origin.id;
    const build = (): Report =>
      buildReport(
        sighting,
        { id: (ownId ??= randomId()), earlierIds: ledger.idsOf(visits) },
        redactor,
        maxLinks,
      );
    const isIgnored = hooks.isIgnored(thrown);
    const reviewed = isIgnored ? undefined : hooks.review?.(build());
    if (isIgnored || (hooks.review && !reviewed)) {
      ledger.note(thrown);
      return { id: ownId ?? randomId(), isQuiet: isIgnored };
    }

    const prepare = (): Dispatch => {
      const report = withNoise(reviewed ?? build());
      if (origin.printed) printer.skip(report.id);
      return delivery.prepare(report, thrown);
    };
    const { group, level, handled } = reviewed ?? sighting;
    const isLimited = rateLimit !== false && !isCrash(sighting);
    const dispatch = isLimited ? limiter.offer(`${group} ${level} ${handled}`, prepare) : prepare();
    if (!isLimited) delivery.send(dispatch, 1);

    const { id } = dispatch.report;

    ledger.note(thrown, { id, isCrash: isCrash(sighting) }, origin);
    if (origin.uncaught && id === ownId) delivery.store(id);
    return { id };
  }

  function withNoise(report: Report): Report {
    const noted = dropped ? { ...report, dropped } : report;
    dropped = undefined;
    return noted;
  }

  return {
    take,

    dropNoise(kind) {
      dropped = { ...dropped, [kind]: (dropped?.[kind] ?? 0) + 1 };
    },
    release: limiter.release,
  };
}
