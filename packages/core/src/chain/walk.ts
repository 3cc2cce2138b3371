import { get, isObject } from '../inspect.js';
import { compact } from '../json.js';
import { type Child, type Children, childrenOf } from './children.js';
import type { Link, Placed } from './link.js';
import { ORIGINAL_LINK, standIn } from './stand-in.js';

/** How many values are visited below the thrown one. */
const MAX_VALUES = 10_000;

/** A value of a chain in its place, not yet turned into data. */
export interface Visit extends Placed {
  readonly value: unknown;
  readonly source?: string;
  /** The value that this one hung on. */
  readonly holder?: unknown;
  readonly children: Children;
  /** The properties that lead to a value listed elsewhere in the chain. */
  readonly repeats: string[];
}

type Draft = { -readonly [K in keyof Visit]: Visit[K] };

/** Lists the values of a chain, each once, depth first. It reads no stack and writes nothing. */
export function walk(thrown: unknown): [Visit, ...Visit[]] {
  const visits: Draft[] = [];
  const seen = new Map<unknown, Draft>();
  const path: { parent: Draft; next: number }[] = [];

  function enter(value: unknown, place: Partial<Visit>): Draft {
    const children = childrenOf(value, MAX_VALUES - visits.length);
    const visit: Draft = { id: visits.length, value, children, repeats: [], ...place };
    Object.assign(visit, inheritedMarks(value, visit.id));
    if (children.unread) leaveUnread(visit, children.unread);
    if (isObject(value)) seen.set(value, visit);
    visits.push(visit);
    path.push({ parent: visit, next: 0 });
    return visit;
  }

  function follow(parent: Draft, child: Child): void {
    const value = standIn(child.value);
    const earlier = seen.get(value);
    if (!earlier) enter(value, { parentId: parent.id, source: child.source, holder: parent.value });
    else if (earlier.parentId === parent.id && isMember(earlier) && isMember(child)) {
      earlier.count = (earlier.count ?? 1) + 1;
    } else parent.repeats.push(child.source);
  }

  enter(standIn(thrown), {});
  for (let steps = 0, step; (step = path.at(-1));) {
    const { list } = step.parent.children;
    const child = list[step.next];
    if (child && steps++ < MAX_VALUES) {
      step.next++;
      follow(step.parent, child);
    } else {
      if (child) leaveUnread(step.parent, list.length - step.next);
      path.pop();
    }
  }
  return visits as [Visit, ...Visit[]];
}

/** Whether a value hung in an aggregate's `errors`. */
export function isMember({ source }: { readonly source?: string }): boolean {
  return source?.startsWith('errors[') === true;
}

function leaveUnread(visit: Draft, count: number): void {
  visit.truncated = true;
  visit.omittedBelow = (visit.omittedBelow ?? 0) + count;
}

/** A deserialized error remembers where it hung, and what was cut around it. */
function inheritedMarks(value: unknown, id: number): Partial<Visit> | undefined {
  const link = get(value, ORIGINAL_LINK) as Link | undefined;
  if (!link) return undefined;
  const { source, count, omittedAbove, omittedBelow, truncated } = link;
  const above = id > 0 && { source, count, omittedAbove };
  return compact<Partial<Visit>>({ ...above, omittedBelow, truncated });
}
