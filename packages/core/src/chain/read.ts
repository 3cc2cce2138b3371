import { type Rules, checkOptions, wholeNumber } from '../check-options.js';
import { getText } from '../inspect.js';
import {
  REDACT_RULE,
  type RedactOptions,
  type Redactor,
  createRedactor,
} from '../redact/redactor.js';
import { describe } from './describe.js';
import { foldMembers } from './fold.js';
import type { Chain, Link } from './link.js';
import { prune } from './prune.js';
import { templateOf, typeOf } from './title.js';
import { type Visit, walk } from './walk.js';

export const DEFAULT_MAX_LINKS = 50;

/** How a chain is read. */
export interface ReadOptions {
  /** The most links to keep, 50 by default. The thrown value and the root cause always stay. */
  readonly maxLinks?: number | undefined;
  /** Masks secrets, as every report does. Off by default. */
  readonly redact?: boolean | RedactOptions | undefined;
}

export const READ_RULES: Rules<ReadOptions> = {
  maxLinks: /* @__PURE__ */ wholeNumber(2),
  redact: REDACT_RULE,
};

/** Reads any value into plain JSON data: a flat list of links that starts with the value itself. */
export function readChain(value: unknown, options: ReadOptions = {}): [Link, ...Link[]] {
  checkOptions('readChain', options, READ_RULES);
  const visits = walk(value);
  const redactor = createRedactor(options.redact ?? false).learn(visits);
  return [...linksOf(visits, redactor, options.maxLinks)];
}

/** Chooses which of the values walked to keep, and only then pays for describing them. */
export function linksOf(
  visits: readonly Visit[],
  redactor: Redactor,
  maxLinks = DEFAULT_MAX_LINKS,
): Chain {
  const kept = visits.length <= maxLinks ? visits : prune(foldMembers(visits), maxLinks, kindOf);
  return kept.map((visit) => describe(visit, redactor)) as [Link, ...Link[]];
}

function kindOf({ value }: Visit): string {
  const message = typeof value === 'string' ? value : (getText(value, 'message') ?? '');
  return `${typeOf(value)} ${getText(value, 'code')} ${templateOf(message)}`;
}
