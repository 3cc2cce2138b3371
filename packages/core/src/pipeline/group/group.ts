import { get, getText, isError, isObject, keysOf, safely } from '../../base/inspect.js';
import { memoize } from '../../base/memoize.js';
import { digest } from '../../base/text.js';
import { linesOf } from '../../chain/describe.js';
import { ownMessageOf, typeOf } from '../../chain/title.js';
import type { ChainNode } from '../../chain/walk.js';
import { rootOf } from '../../model/link.js';
import { findReader } from '../../readers/index.js';
import { type Reader, at, scalar } from '../../readers/reader.js';
import { withoutQuoted, wordingOf } from '../../readers/wording.js';
import { withAwaits } from '../../stack/awaits.js';
import { placeOf } from './place.js';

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

const digestOf = /* @__PURE__ */ memoize(digest);

/** Reads what tells a failure from others. It reads the values, so a flood never pays for whole reports. */
export function groupingOf(
  nodes: readonly [ChainNode, ...ChainNode[]],
  callSite: readonly string[],
): Grouping {
  const compared = nodes.length > MAX_LINKS ? [...nodes.slice(0, MAX_LINKS), rootOf(nodes)] : nodes;
  const caller = placeOf(callSite);
  // As sets, so that an aggregate of 9 equal members is a repeat of one of 10.
  const [places, ids] = [new Set([caller.frames]), new Set([caller.ids])];
  const [kinds, wordings] = [new Set<string>(), new Set<string>()];
  for (const node of compared) {
    const { value } = node;
    const { record } = node.children;
    const own = ownMessageOf(value);
    const place = placeOf(withAwaits(value, linesOf(node)), own);
    places.add(`${typeOf(value)} ${place.frames}`);
    ids.add(place.ids);
    const reader = findReader(value);
    kinds.add(kindOf(value, reader) + kindOf(record, findReader(record)));
    wordings.add(wordingOf(safely(() => reader?.message?.(value as object, own)) ?? own));
    if (record) wordings.add(wordingOf(ownMessageOf(record)));
  }

  const wording = [...wordings].join('\n');
  const site = digestOf([...places].join('\n'));
  const kind = digestOf(site + [...kinds].join('\n'));
  const group = digestOf(kind + withoutQuoted(wording));
  return { site, kind, group, variant: digestOf(group + wording + [...ids].join('')) };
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
