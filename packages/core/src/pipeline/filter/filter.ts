import { get, isThenable } from '../../base/inspect.js';
import type { AdapterTools, Redactor } from '../../model/adapter.js';
import { LEVELS, type Level, type Report } from '../../model/report.js';
import type { Reading } from '../../model/sdk-first.js';
import { isChain } from '../../model/validate.js';
import { amendReport } from '../build/build.js';
import { fingerprintOf } from '../group/fingerprint.js';
import { type IgnoreRule, matches } from './ignore.js';

/**
 * The options of `init` by which the app drops, regroups or changes a report.
 *
 * The rules of `ignore` look inside a companion's wrapper, such as a `CommandError`, but not inside `trace`'s.
 */
export interface FilterOptions {
  /** Thrown values that are not reported. Their causes are not looked at. */
  readonly ignore?: readonly IgnoreRule[] | undefined;
  /** Gives the fingerprint for a report that was captured without one. Return nothing for the default group. */
  readonly groupBy?: ((report: Report) => string | readonly string[] | undefined) | undefined;
  /** Sees each redacted report. Return a changed copy, nothing to send it as it is, or null to drop it. */
  readonly beforeReport?: ((report: Report) => Report | null | undefined | void) | undefined;
}

/** The app's code on the way of an error. A hook that fails is passed over, and the report goes on. */
export interface Filter {
  isIgnored(thrown: unknown): boolean;
  /** Undefined when the app has no hook that needs a whole report. Gives undefined for a dropped one. */
  readonly review: ((reading: Reading) => Reading | undefined) | undefined;
}

export function createFilter(
  { ignore = [], groupBy, beforeReport }: FilterOptions,
  redactor: Redactor,
  warn: AdapterTools['warn'],
): Filter {
  function run<T>(option: string, call: () => T): T | undefined {
    try {
      const result = call();
      if (!isThenable(result)) return result;
      Promise.resolve(result).catch(() => {});
      warn(`"${option}" returned a promise and was passed over. It must be synchronous`);
    } catch (error) {
      warn(`"${option}" threw and was passed over`, error);
    }
    return undefined;
  }

  function review(built: Report): Report | undefined {
    const fingerprint =
      groupBy && !built.fingerprint && fingerprintOf(run('groupBy', () => groupBy(built)));
    const report = fingerprint ? amendReport(built, { ...built, fingerprint }, redactor) : built;
    if (!beforeReport) return report;

    // The hook gets a copy, so one that writes to it and then throws has done no harm.
    const draft = JSON.parse(JSON.stringify(report)) as Report;
    const changed: unknown = run('beforeReport', () => {
      const result = beforeReport(draft);
      return result === undefined ? draft : result;
    });
    if (changed === null) return undefined;
    if (isChain(get(changed, 'links')) && LEVELS.includes(get(changed, 'level') as Level)) {
      return amendReport(report, changed as Report, redactor);
    }
    if (changed !== undefined)
      warn('"beforeReport" was passed over. It must return a report, null or nothing');
    return report;
  }

  function reviewReading(reading: Reading): Reading | undefined {
    const report = review(reading.report);
    if (!report) return undefined;
    const isRewritten = withoutData(report) !== withoutData(reading.report);
    return { report, redactor: reading.redactor, isRewritten };
  }

  return {
    // A page in production checks no options, so a single rule must not lose every report.
    isIgnored: (thrown) =>
      [ignore].flat().some((rule) => run('ignore', () => matches(rule, thrown))),
    review: (groupBy ?? beforeReport) && reviewReading,
  };
}

function withoutData({ links }: Report): string {
  return JSON.stringify(links.map(({ type, message, frames }) => [type, message, frames]));
}
