import type { Level } from '@causeline/core';
import { checkOptions, get } from '@causeline/core/base';
import { type LoggerErrorsOptions, SEVERITIES, levelOf, rulesFor } from './levels.js';

type Values = Readonly<Record<string, number>>;

const DEFAULTS: Values = { fatal: 60, error: 50, warn: 40, info: 30, debug: 20, trace: 10 };

/** Gives the level at which a call is reported, if it is. `label` is the name of pino's level. */
export type LevelToReport = (value: number, label: string) => Level | undefined;

/** Reads the app's own levels, and the way that it compares them. */
export function pinoLevels(app: object, options: LoggerErrorsOptions): LevelToReport {
  const values: Values = {
    ...(get(app, 'useOnlyCustomLevels') ? {} : DEFAULTS),
    ...(get(app, 'customLevels') as Values | undefined),
  };
  const rules = rulesFor(Object.keys(values));
  checkOptions('pinoErrors', options, rules);
  // A logger with only its own levels may have none named `error`.
  const { reportLevel = 'error' } = options;
  checkOptions('pinoErrors', { reportLevel }, rules);

  const threshold = values[reportLevel];
  const comparison = get(app, 'levelComparison') ?? 'ASC';
  return (value, label) => {
    if (threshold === undefined) return undefined;
    const isSevere: unknown =
      typeof comparison === 'function'
        ? comparison(value, threshold)
        : value === threshold || value > threshold === (comparison === 'ASC');
    const isOnScale = comparison === 'ASC' && values['error'] === DEFAULTS['error'];
    return isSevere ? levelOf(SEVERITIES.get(label) ?? (isOnScale ? value : 50)) : undefined;
  };
}
