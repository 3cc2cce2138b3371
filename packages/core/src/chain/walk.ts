import { last } from '../base/lists.js';
import { get, isObject } from '../base/inspect.js';
import { compact } from '../base/json.js';
import { IS_PAGE } from '../base/target.js';
import { type Link, ORIGINAL_LINK, type Placed, isMember } from '../model/link.js';
import { originalOf } from '../model/to-error.js';
import { READER, type Subject } from '../readers/index.js';
import { errorOf } from '../readers/result.js';
import { isTraceable } from '../traceable/traceable.js';
import { carriedBy } from './carrier.js';
import { type Child, type Children, childrenOf } from './children.js';
import { contextsOf } from './context.js';

/** How many values are visited below the thrown one. */
const MAX_VALUES = 10_000;

/** A value of a chain in its place, not yet turned into data. */
export interface ChainNode extends Placed, Subject {
  readonly source?: string | undefined;
  /** The parent's value, which holds this one in its field `source`. */
  readonly holder?: unknown;
  /** For the thrown error: the object that only carried it. Its other fields are data of the error. */
  readonly carrier?: unknown;
  readonly children: Children;
  /** The properties that lead to a value listed elsewhere in the chain. */
  readonly repeats: string[];
}

type Draft = { -readonly [K in keyof ChainNode]: ChainNode[K] };

/**
 * Lists the values of a chain, each once, depth first. It reads no stack and writes nothing.
 * With `recordsAsData`, a plain object that is an error's last cause is data of that error, and no link.
 * Only a report asks for `contexts`, so that the await transform never changes what the app decides.
 */
export function walk(
  thrown: unknown,
  { recordsAsData = false, contexts = false } = {},
): [ChainNode, ...ChainNode[]] {
  const nodes: Draft[] = [];
  const seen = new Map<unknown, Draft>();
  const path: { parent: Draft; list: readonly Child[]; next: number }[] = [];

  function enter(value: unknown, parent?: Draft, source?: string): void {
    const children = childrenOf(value, MAX_VALUES - nodes.length, recordsAsData);
    const isBare = IS_PAGE ? undefined : children.isBare;
    const node: Draft = {
      id: nodes.length,
      parentId: parent?.id,
      source,
      value,
      holder: parent?.value,
      given: !isBare && isTraceable(value) ? get(value, 'data') : undefined,
      children,
      repeats: [],
      [READER]: isBare && null,
    };
    Object.assign(node, inheritedMarks(value, node.id));
    if (children.unread) leaveUnread(node, children.unread);
    if (isObject(value)) seen.set(value, node);
    nodes.push(node);
    // What was taken out of the caught error, as by `throw error.cause`, did not follow from it.
    const handled = contexts && contextsOf(value)?.filter((one) => !holds(walk(one.value), value));
    path.push({
      parent: node,
      list: handled ? children.list.concat(handled) : children.list,
      next: 0,
    });
  }

  function follow(parent: Draft, child: Child): void {
    const value = errorOf(child.value);
    if (child.source === 'context' && holds(nodes, value)) return;
    const earlier = seen.get(value);
    if (!earlier) enter(value, parent, child.source);
    else if (earlier.parentId === parent.id && isMember(earlier) && isMember(child)) {
      earlier.count = (earlier.count ?? 1) + 1;
    } else parent.repeats.push(child.source);
  }

  const first = errorOf(thrown);
  const carried = carriedBy(first);
  enter(carried ?? first);
  if (carried) (nodes[0] as Draft).carrier = first;
  for (let steps = 0, step; (step = last(path));) {
    const { list } = step;
    const child = list[step.next];
    if (child && steps++ < MAX_VALUES) {
      step.next++;
      follow(step.parent, child);
    } else {
      if (child) leaveUnread(step.parent, list.length - step.next);
      path.pop();
    }
  }
  return nodes as [ChainNode, ...ChainNode[]];
}

/** Compares by `originalOf`, since a failed result gives a copy of the app's error. */
function holds(nodes: readonly ChainNode[], value: unknown): boolean {
  return nodes.some((node) => originalOf(node.value) === originalOf(value));
}

function leaveUnread(node: Draft, count: number): void {
  node.truncated = true;
  node.omittedBelow = (node.omittedBelow ?? 0) + count;
}

/** A deserialized error remembers where it hung, and what was cut around it. */
function inheritedMarks(value: unknown, id: number): Partial<ChainNode> | undefined {
  const link = get(value, ORIGINAL_LINK) as Link | undefined;
  if (!link) return undefined;
  const { source, count, omittedAbove, omittedBelow, truncated } = link;
  const above = id > 0 && { source, count, omittedAbove };
  return compact<Partial<ChainNode>>({ ...above, omittedBelow, truncated });
}
