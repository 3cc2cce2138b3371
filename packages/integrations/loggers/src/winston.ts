import type { Level } from '@causeline/core';
import { checkOptions, get, getText, isError, put } from '@causeline/core/base';
import { warn } from '@causeline/core/for-integrations';
import { type Failure, additionsOf, readFailure, reportFailure } from './failure.js';
import { findErrors, findInFields, hasStack } from './find.js';
import { type LoggerErrorsOptions, SEVERITIES, levelOf, rulesFor } from './levels.js';
import { fill, maskMessage } from './message.js';
import { LEVEL, match, noteLogged, originalOf, passedOnAs, watchOriginals } from './originals.js';
import { stackOf } from './serialize.js';
import { errorIn, isStandIn } from './stand-in.js';
import { SPLAT, guessOwnKeys, ownKeysOf, rebuild } from './winston-error.js';

/** One entry of a winston logger. */
type Info = Record<string | symbol, unknown>;

/** The finished line, if an earlier format has made one. */
const MESSAGE = /* @__PURE__ */ Symbol.for('message');

const MASKED = /* @__PURE__ */ Symbol.for('causeline.masked');

const NO_ARGUMENTS: readonly unknown[] = [];

/**
 * Makes winston report the errors that it logs, and mask their lines. Put it first among the logger's
 * formats: `format.combine(winstonErrors(), format.json())`.
 *
 * Only a format that removes private fields should precede this one. The logger's `level` does not limit
 * what is reported. Levels with unusual names are not reported, with a warning.
 */
export function winstonErrors(options: LoggerErrorsOptions = {}): {
  transform<Entry extends object>(info: Entry): Entry;
} {
  checkOptions('winstonErrors', options, rulesFor(SEVERITIES.keys()));
  const threshold = SEVERITIES.get(options.reportLevel ?? 'error') ?? Infinity;
  watchOriginals();

  return {
    transform<Entry extends object>(info: Entry): Entry {
      try {
        const errors = errorsOf(info as Info);
        // A transport's format may see what the logger's has dealt with.
        if (!errors || MASKED in info) return info;
        const severity = severityOf(getText(info, LEVEL) ?? '', threshold);
        const level = severity >= threshold ? levelOf(severity) : undefined;
        return maskEntry(info as Info, errors, level) as Entry;
      } catch (error) {
        warn('an entry of winston could not be read, and is logged as it is', error);
        return info;
      }
    },
  };
}

/** A format is not told a logger's own levels, so it can rank only those that it knows by name. */
function severityOf(level: string, threshold: number): number {
  const severity = SEVERITIES.get(level.toLowerCase());
  if (severity === undefined && threshold < Infinity) {
    warn(
      `winstonErrors does not know the level "${level}", so its errors are masked and not reported. Log them at error, or call capture`,
    );
  }
  return severity ?? 0;
}

/** The errors in an entry. The list is empty if only an error's stack is left. */
function errorsOf(info: Info): object[] | undefined {
  if (info instanceof Error || (info['stack'] && !Object.keys(info).includes('stack')))
    return [info];
  const inArguments = findErrors(argumentsOf(info));
  const inFields = findInFields(info);
  if (inArguments && inFields) return [...new Set([...inArguments, ...inFields])];
  return inArguments ?? inFields ?? (hasStack(info) ? [] : undefined);
}

function argumentsOf(info: Info): readonly unknown[] {
  const splat = info[SPLAT];
  return Array.isArray(splat) ? splat : NO_ARGUMENTS;
}

/** Reports an entry's error, and gives a masked entry. The given one may be the app's own object. */
function maskEntry(info: Info, found: readonly object[], level: Level | undefined): Info {
  const isLost = hasStack(info) && !found.some((error) => get(error, 'stack') === info['stack']);
  const rebuilt = isLost ? rebuild(info) : undefined;
  const original = rebuilt && originalOf(rebuilt);
  noteLogged(info);
  const args = argumentsOf(info);
  const template = info['message'];
  const text = typeof template === 'string' ? fill(template, args)[0] : undefined;
  const errors = rebuilt ? [original ?? rebuilt, ...found] : found;
  const failure = readFailure(errors, [info, args, text]);
  const { error, mask } = failure;

  const isGuessed = !!rebuilt && !original;
  const fields = fieldsOf(
    info,
    failure,
    isGuessed,
    !!rebuilt || error === info || error === args[0],
  );
  // winston spreads a stand-in over the entry too. Its fields are for the line, and not the report.
  const standIn = [info, args[0]].find(isStandIn);
  const spread = standIn ? ownKeysOf(standIn).filter((key) => Object.hasOwn(fields, key)) : [];
  for (const key of spread) put(fields, key, get(mask(standIn), key));
  const data = Object.entries(fields).filter(
    ([key]) => !spread.includes(key) && errorIn(info[key]) !== error,
  );
  const copy = mask(error) as object;
  const [message, ...splat] = maskMessage(
    template === error ? get(copy, 'message') : template,
    args,
    mask,
  );

  const id =
    level &&
    reportFailure(
      { ...failure, error: passedOnAs(error) ?? error },
      {
        level,
        mechanism: 'winston',
        message: typeof message === 'string' ? fill(message, splat)[0] : undefined,
        fields: Object.fromEntries(data),
        isOriginal: isGuessed ? (thrown) => match(rebuilt, thrown) : undefined,
      },
    );

  // An error that has no field of its own is spread over the line, as `format.errors` would do.
  const isSpread = !!rebuilt || error === info || error === template || args.includes(error);
  const entry: Info = { ...(isSpread ? copy : {}), ...fields, level: info['level'], message };
  if (isError(copy) && (isSpread || info['stack'] === get(error, 'stack')))
    entry['stack'] = stackOf(copy as Error);
  for (const key of Object.getOwnPropertySymbols(info)) {
    entry[key] = key === SPLAT ? splat : key === MESSAGE ? mask(info[key]) : info[key];
  }
  return Object.assign(entry, additionsOf(failure.links.slice(1), id), { [MASKED]: true });
}

/** The app's fields of an entry, masked. `isMixed` says that the error's own are among them. */
function fieldsOf(info: Info, failure: Failure, isGuessed: boolean, isMixed: boolean): Info {
  const { error, links, mask, maskStrictly } = failure;
  const { data = {} } = links[0];
  const own = isGuessed ? guessOwnKeys(info, data) : isMixed ? ownKeysOf(error) : [];
  // winston overwrites an error's own `level` in its place, so what follows may be the error's too.
  const maskField = isGuessed || (isMixed && LEVEL in error) ? maskStrictly : mask;
  const fields: Info = {};
  for (const key of Object.keys(info)) {
    const isPart = key === 'stack' ? hasStack(info) : key === 'cause' && isMixed;
    if (key === 'level' || key === 'message' || isPart) continue;
    if (!own.includes(key)) put(fields, key, maskField(info[key], key, info));
    // What may be the child logger's stays a field, if the link has let it through.
    else if (isGuessed && Object.hasOwn(data, key)) put(fields, key, data[key]);
  }
  return fields;
}
