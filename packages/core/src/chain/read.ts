import { type Rules, checkOptions, wholeNumber } from '../base/check-options.js';
import { getText } from '../base/inspect.js';
import { IS_PAGE } from '../base/target.js';
import type { AdapterTools } from '../model/adapter.js';
import type { Chain, Link } from '../model/link.js';
import { withoutQuoted, wordingOf } from '../readers/wording.js';
import { REDACT_RULE, type RedactOptions } from '../redact/options.js';
import { type LearningRedactor, createRedactor } from '../redact/redactor.js';
import { describe } from './describe.js';
import { foldMembers } from './fold.js';
import { prune } from './prune.js';
import { typeOf } from './title.js';
import { type ChainNode, walk } from './walk.js';

const DEFAULT_MAX_LINKS = 50;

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
  return [...readerOf(createRedactor(options.redact ?? false), options.maxLinks)(value).links];
}

/** Reads a value into links, and gives the redactor that has learnt its secrets. */
type Read = NonNullable<AdapterTools['read']>;

export function readerOf(base: LearningRedactor, maxLinks: number | undefined): Read {
  return (value) => {
    const nodes = walk(value, { recordsAsData: !!base.strict, contexts: true });
    const redactor = base.learn(nodes);
    return { links: linksOf(nodes, redactor, maxLinks), redactor };
  };
}

/** `readerOf` for use without `init`. As in a report, secrets are masked by default. */
export function readerFor({ redact, maxLinks }: ReadOptions): Read {
  return readerOf(createRedactor(redact), maxLinks);
}

/** Chooses which of the values walked to keep, and only then pays for describing them. */
export function linksOf(
  nodes: readonly ChainNode[],
  redactor: LearningRedactor,
  maxLinks = DEFAULT_MAX_LINKS,
): Chain {
  const kept =
    nodes.length <= maxLinks
      ? nodes
      : prune(IS_PAGE ? nodes : foldMembers(nodes), maxLinks, kindOf);
  return kept.map((node) => describe(node, redactor)) as [Link, ...Link[]];
}

function kindOf({ value }: ChainNode): string {
  const message = typeof value === 'string' ? value : (getText(value, 'message') ?? '');
  return `${typeOf(value)} ${getText(value, 'code')} ${withoutQuoted(wordingOf(message))}`;
}
