import { get, getText, isError, isObject, keysOf, safely } from '../../base/inspect.js';
import { digest } from '../../base/text.js';
import { linesOf } from '../../chain/describe.js';
import { ownMessageOf, typeOf } from '../../chain/title.js';
import type { ChainNode } from '../../chain/walk.js';
import { rootOf } from '../../model/link.js';
import { findReader } from '../../readers/index.js';
import { type Reader, at, scalar } from '../../readers/reader.js';
import { withoutQuoted, wordingOf } from '../../readers/wording.js';
import { withAwaits } from '../../stack/awaits.js';

/** What a failure has in common with others, from the coarsest to the finest. Each includes those before. */
export interface Grouping {
  /** Every link's type and frames. One flood, however its values vary, comes from one site. */
  readonly site: string;
  /** Also their codes, and what their readers name: a status, a route, a table, a command. */
  readonly kind: string;
  /** Also their wording, without ids and quoted values. This is the report's `group`. */
  readonly group: string;
  /** Also the quoted values. Only what shares this is counted as a repeat. */
  readonly variant: string;
}

/** How many links are compared, beside the root cause. */
const MAX_LINKS = 100;

const OVERFLOW = /^(?:Maximum call stack size exceeded|too much recursion)/;

/** The fields by which errors of no known shape, and plain objects, are commonly told apart. */
const TAGS = [
  'code',
  'status',
  'statusCode',
  'output.statusCode',
  'response.status',
  'type',
  'kind',
  '_tag',
  'reason',
  'error',
];

// A file that is made for each use has an id in its path: blob:…/4f9a77e1-…, job.js?t=1797831122000
const ID_IN_PATH = /[\da-f]{8}[\da-f-]{0,120}(?!:\d+:|\w)/g;

/** The digests of a chain's frames: without the ids in their paths, and with them if there are any. */
interface Site {
  readonly frames: string;
  readonly site: string;
  readonly ids: string;
}

// A flood has the same frames over and over, so the last digests are kept, unless the text is huge.
let last: Site | undefined;
const MAX_KEPT = 65_536;

/** Reads what tells a failure from others. It reads the values, so a flood never pays for whole reports. */
export function groupingOf(
  nodes: readonly [ChainNode, ...ChainNode[]],
  callSite: readonly string[],
): Grouping {
  const compared = nodes.length > MAX_LINKS ? [...nodes.slice(0, MAX_LINKS), rootOf(nodes)] : nodes;
  // As sets, so that an aggregate of 9 equal members is a repeat of one of 10.
  const [places, kinds, wordings] = [
    new Set([framesOf(callSite)]),
    new Set<string>(),
    new Set<string>(),
  ];
  for (const node of compared) {
    const { value } = node;
    const { record } = node.children;
    const own = ownMessageOf(value);
    const lines = withAwaits(value, linesOf(node));
    places.add(`${typeOf(value)} ${OVERFLOW.test(own) ? cycleOf(lines) : framesOf(lines)}`);
    const reader = findReader(value);
    kinds.add(kindOf(value, reader) + kindOf(record, findReader(record)));
    wordings.add(wordingOf(safely(() => reader?.message?.(value as object, own)) ?? own));
    if (record) wordings.add(wordingOf(ownMessageOf(record)));
  }

  const wording = [...wordings].join('\n');
  const { site, ids } = siteOf([...places].join('\n'));
  const kind = digest(site + [...kinds].join('\n'));
  const group = digest(kind + withoutQuoted(wording));
  return { site, kind, group, variant: digest(group + wording + ids) };
}

function siteOf(frames: string): Site {
  if (last?.frames === frames) return last;
  const stable = frames.replace(ID_IN_PATH, '#');
  const site = { frames, site: digest(stable), ids: stable === frames ? '' : digest(frames) };
  if (frames.length <= MAX_KEPT) last = site;
  return site;
}

function kindOf(value: unknown, reader: Reader | undefined): string {
  if (!isObject(value)) return '';
  const named = reader && safely(() => [scalar(get(value, 'code')), reader.identity(value)]);
  if (named) return safely(() => JSON.stringify(named)) ?? '';
  const tags = TAGS.map((path) => {
    const tag = scalar(at(value, path));
    return path === 'reason' || path === 'error' ? typeof tag === 'string' && wordingOf(tag) : tag;
  });
  // A plain object with no message may say what it is only by its keys.
  return `${tags.join()} ${isError(value) || getText(value, 'message') ? '' : keysOf(value).slice(0, 20).join()}`;
}

/** Only lines with a position count, and not Node's own, which depend on timing and not on the failure. */
function framesOf(lines: readonly string[]): string {
  return lines.filter((line) => !/[( ]node:/.test(line) && /:\d+\)?$/.test(line)).join();
}

/** Which call of a cycle overflows the stack is chance, so the cycle is taken as a set. */
function cycleOf(lines: readonly string[]): string {
  return [...new Set(lines.filter((line, index) => lines.indexOf(line) !== index))].sort().join();
}
