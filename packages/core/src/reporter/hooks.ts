import { isChain } from '../chain/validate.js';
import type { AdapterTools } from '../deliver/adapter.js';
import { get, isThenable } from '../inspect.js';
import type { Redactor } from '../redact/redactor.js';
import { amendReport, fingerprintOf } from './build.js';
import { matches } from './ignore.js';
import type { CoreOptions } from './options.js';
import { LEVELS, type Level, type Report } from './report.js';

/** The app's code on the way of an error. A hook that fails is passed over, and the report goes on. */
export interface Hooks {
  isIgnored(thrown: unknown): boolean;
  /** Undefined when the app has no hook that needs a whole report. Gives undefined for a dropped one. */
  readonly review: ((report: Report) => Report | undefined) | undefined;
}

export function createHooks(
  { ignore = [], groupBy, beforeReport }: CoreOptions,
  redactor: Redactor,
  warn: AdapterTools['warn'],
): Hooks {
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

  return {
    isIgnored: (thrown) => ignore.some((rule) => run('ignore', () => matches(rule, thrown))),
    review: (groupBy ?? beforeReport) && review,
  };
}
