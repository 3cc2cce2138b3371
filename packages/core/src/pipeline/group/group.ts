import { get, getText, isError, isObject, keysOf } from '../../base/inspect.js';
import { IS_PAGE } from '../../base/target.js';
import { digest } from '../../base/text.js';
import { linesOf } from '../../chain/describe.js';
import { ownMessageOf, typeOf } from '../../chain/title.js';
import type { ChainNode } from '../../chain/walk.js';
import type { Grouping } from '../../model/grouping.js';
import { rootOf } from '../../model/link.js';
import { type Subject, ask } from '../../readers/index.js';
import { at, scalar } from '../../readers/reader.js';
import { withoutQuoted, wordingOf } from '../../readers/wording.js';
import { withAwaits } from '../../stack/awaits.js';
import { type Place, placeOf } from './place.js';
import { valuesOf } from './values.js';

/** What a failure's chain has in common with others. */
export interface ChainGrouping extends Grouping {
  /** Its `variant` without the quoted values. This is the report's `group`. */
  readonly group: string;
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

/** The type, kind and wording given to `capture`'s call site, which has only frames. */
const CALLER = '(caller)';

/** What tells one link from others. */
interface Traits {
  readonly type: string;
  readonly place: Place;
  readonly kind: string;
  readonly wording: string;
}

type Digests = Omit<ChainGrouping, 'exact'>;

/** The latest failure's digests. In a flood, comparing traits costs less than hashing again. */
let latest: { readonly links: readonly Traits[]; readonly digests: Digests } | undefined;

/** Reads what tells a failure from others. It reads the values, so a flood never pays for whole reports. */
export function groupingOf(
  nodes: readonly [ChainNode, ...ChainNode[]],
  callSite: readonly string[],
): ChainGrouping {
  const compared = nodes.length > MAX_LINKS ? [...nodes.slice(0, MAX_LINKS), rootOf(nodes)] : nodes;
  const links: Traits[] = [
    { type: CALLER, place: placeOf(callSite), kind: CALLER, wording: CALLER },
  ];
  let values = '';
  for (const node of compared) {
    links.push(traitsOf(node));
    values += `\n${node.parentId} ${valuesOf(node)}`;
  }
  const { site, kind, group, variant } = IS_PAGE ? digestsOf(links) : cachedDigestsOf(links);
  return { site, kind, group, variant, exact: variant + digest(values) };
}

function traitsOf(node: ChainNode): Traits {
  const { value, children } = node;
  const own = ownMessageOf(value);
  const message = ask(node, (reader, error) => reader.message?.(error, own)) ?? own;
  const record = children.record && { value: children.record };
  return {
    type: typeOf(value),
    place: placeOf(withAwaits(value, linesOf(node)), own),
    kind: (!IS_PAGE && children.isBare ? '' : kindOf(node)) + (record ? `\n${kindOf(record)}` : ''),
    wording: wordingOf(message) + (record ? `\n${wordingOf(ownMessageOf(record.value))}` : ''),
  };
}

function kindOf(subject: Subject): string {
  const { value } = subject;
  if (!isObject(value)) return '';
  const named = ask(subject, (reader) =>
    JSON.stringify([scalar(get(value, 'code')), reader.identity(value)]),
  );
  if (named) return named;
  let tags = '';
  for (const path of TAGS) {
    const tag = scalar(at(value, path));
    if (tag === undefined || tag === '') continue;
    const isProse = path === 'reason' || path === 'error';
    if (!isProse) tags += `${path}=${tag} `;
    else if (typeof tag === 'string') tags += `${path}=${wordingOf(tag)} `;
  }
  // A plain object with no message may say what it is only by its keys.
  return isError(value) || getText(value, 'message')
    ? tags
    : tags + keysOf(value).slice(0, 20).join();
}

function cachedDigestsOf(links: readonly Traits[]): Digests {
  if (!latest || !areAlike(links, latest.links)) latest = { links, digests: digestsOf(links) };
  return latest.digests;
}

function areAlike(ours: readonly Traits[], theirs: readonly Traits[]): boolean {
  return (
    ours.length === theirs.length &&
    ours.every(({ type, place, kind, wording }, index) => {
      const other = theirs[index] as Traits;
      return (
        type === other.type &&
        place === other.place &&
        kind === other.kind &&
        wording === other.wording
      );
    })
  );
}

function digestsOf(links: readonly Traits[]): Digests {
  // As a set, so that an aggregate of 9 equal members is in the group of one of 10.
  const all = (trait: (link: Traits) => string): string =>
    [...new Set(links.map((link) => `${link.place.frames} ${trait(link)}`))].join('\n');
  const wording = all((link) => link.wording);
  const site = digest(all((link) => link.type));
  const kind = digest(site + all((link) => link.kind));
  const group = digest(kind + withoutQuoted(wording));
  return { site, kind, group, variant: digest(group + wording + all(({ place }) => place.ids)) };
}
