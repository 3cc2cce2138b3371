import type { Level, Link } from '@causeline/core';
import { compact, get, getText, isObject, isOpaque, put, safely } from '@causeline/core/base';
import {
  type LearningRedactor,
  createRedactor,
  isAppFrame,
  linksOf,
  parseFrame,
  report,
  runningReporter,
  stackLinesOf,
  walk,
} from '@causeline/core/for-integrations';
import { copyOf, copyOfStandIn, isCopy } from './copy.js';
import { isWholeError } from './find.js';
import { type Mask, createMask } from './mask.js';
import { isStandIn } from './stand-in.js';

/** The errors of one log call, read as a report reads them. */
export interface Failure {
  /** The error that the call is about: the first that no other one wraps. */
  readonly error: object;
  readonly links: readonly [Link, ...Link[]];
  /** Masks what the app gave on purpose, and puts a masked copy in place of each error. */
  readonly mask: Mask;
  /** The same for what may be an error's own field, which nobody chose to log. */
  readonly maskStrictly: Mask;
  /** Everything whose secrets the masks know. */
  readonly sources: readonly unknown[];
}

/** What a log call says of its failure. */
export interface Entry {
  readonly level: Level;
  readonly mechanism: string;
  /** Both are masked. */
  readonly message: string | undefined;
  readonly fields: object;
  readonly isOriginal?: ((thrown: object) => boolean) | undefined;
}

let beforeInit: LearningRedactor | undefined;

/** `context` is the rest of the call. A secret that is named there is masked in the errors too. */
export function readFailure(errors: readonly object[], context: readonly unknown[]): Failure {
  const reporter = runningReporter();
  const base = reporter?.redactor ?? (beforeInit ??= createRedactor());
  const chainOf = (error: object): ReturnType<typeof walk> =>
    walk(error, { recordsAsData: !!base.strict, contexts: true });
  const chains = new Map(errors.map((error) => [error, chainOf(error)]));
  const nodes = [...chains.values()].flat();
  const rest = context.map((value) => ({ value, given: givenIn(value, errors) }));
  const redactor = base.learn([...nodes, ...rest]);

  const wrapped = new Set(nodes.filter(({ id }) => id > 0).map(({ value }) => value));
  const error = (errors.find((one) => !wrapped.has(one)) ?? errors[0]) as object;
  const links = read(error);

  function read(one: object): Failure['links'] {
    const known = chains.get(one);
    const chain = known ?? chainOf(one);
    // One that lay too deep to be found has secrets that are not known yet.
    return linksOf(chain, known ? redactor : base.learn([...chain, ...nodes]), reporter?.maxLinks);
  }

  function replace(value: object): object | undefined {
    if (isCopy(value)) return value;
    if (isStandIn(value)) return copyOfStandIn(value, maskStrictly);
    if (!chains.has(value) && !isWholeError(value)) return undefined;
    return copyOf(value, value === error ? links : read(value), maskStrictly);
  }

  const maskStrictly = createMask(
    redactor.strict ?? redactor,
    (value) => replace(value) ?? (isOpaque(value) ? '[Object]' : undefined),
  );
  const mask = createMask(redactor, replace);
  return { error, links, mask, maskStrictly, sources: context };
}

/** The fields that the app logs, without those of an error that was spread among them. */
function givenIn(part: unknown, errors: readonly object[]): object | undefined {
  if (!isObject(part) || Array.isArray(part)) return undefined;
  return safely(() =>
    Object.fromEntries(
      Object.entries(part).filter(([key, value]) =>
        errors.every((error) => get(error, key) !== value),
      ),
    ),
  );
}

/** Reports a failure, and returns the report's id unless it is none to report. */
export function reportFailure(
  { error, links, sources }: Failure,
  { level, mechanism, message, fields, isOriginal }: Entry,
): string | undefined {
  // Causeline's own warnings come here if the logger is `onInternalError`. A report could cause the next.
  if (getText(error, 'message')?.startsWith('Causeline: ')) return undefined;

  const isNews = message && message !== links[0].message;
  const data = {
    ...fields,
    ...(isNews ? { ['message' in fields ? 'logMessage' : 'message']: message } : {}),
  };
  // A report learns the secrets in hidden fields too, and sends only those that are listed.
  put(data, 'causeline.sources', sources, false);
  const site = links[0].frames.length > 0 ? undefined : logCallSite();
  return report(
    error,
    { level, data },
    { mechanism, logged: true, printed: true, site, isOriginal },
  );
}

/** An error whose stack starts at the logger's method that the app has called. */
function logCallSite(): Error {
  const site = new Error();
  const lines = stackLinesOf(site);
  const caller = lines.findIndex((line) => isAppFrame(parseFrame(line)));
  if (caller > 0) site.stack = ['Error', ...lines.slice(caller - 1)].join('\n');
  return site;
}

/** What a line gains: the report's id, and each cause with its fields. The frames are in the stack. */
export function additionsOf(links: readonly Link[], id: string | undefined): object {
  const causes = links.map(({ frames: _, omittedFrames: __, ...link }) => link);
  return compact({ errorCauses: causes.length > 0 ? causes : undefined, causelineId: id });
}
