import { FOLLOWS } from '@causeline/result/for-failures';
import { get, isThenable, safely } from '@causeline/core/base';
import { isMember, originalOf, walk } from '@causeline/core/for-companions';
import { guarded } from './guarded.js';
import type { Registration } from './types.js';

export type Class = abstract new (...args: never[]) => unknown;

/** A registration, with the class or else the test by which it knows an error. */
export type Entry = { readonly registration: Registration<never> } & (
  | { readonly type: Class }
  | { readonly type?: undefined; readonly test: (value: unknown) => unknown }
);

/** A value of a chain, and the registration that knows it best. */
export interface Match {
  readonly value: unknown;
  readonly entry: Entry;
}

/** A stretch of a chain, as far as the value where it forks into members or other branches. */
interface Part {
  readonly values: unknown[];
  readonly branches: Part[];
  match?: Match | undefined;
}

/** Finds the most specific registration for a chain. `entries` lists the newest first. */
export function match(thrown: unknown, entries: readonly Entry[]): Match | undefined {
  const parts = partsOf(thrown);
  // Branches come after their fork, so going backwards settles them first.
  for (const part of [...parts].reverse()) {
    const matches = part.values.flatMap((value) => bestFor(value, entries, thrown) ?? []);
    const ofBranches = commonTo(part.branches);
    if (ofBranches) matches.push(ofBranches);
    part.match = matches.find(
      (outer, index) => !matches.slice(index + 1).some((inner) => refines(inner, outer)),
    );
  }
  return parts[0]?.match;
}

function partsOf(thrown: unknown): Part[] {
  const nodes = ownStoryOf(thrown);
  const widths = new Map<number | undefined, number>();
  for (const { parentId } of nodes) widths.set(parentId, (widths.get(parentId) ?? 0) + 1);

  const partOf = new Map<number | undefined, Part>();
  for (const node of nodes) {
    const above = partOf.get(node.parentId);
    const isBranch = isMember(node) || widths.get(node.parentId) !== 1;
    const part = above && !isBranch ? above : { values: [], branches: [] };
    if (part !== above) above?.branches.push(part);
    part.values.push(originalOf(node.value));
    partOf.set(node.id, part);
  }
  return [...new Set(partOf.values())];
}

/** The chain without the failures that only came first: they say nothing of a fallback's own. */
function ownStoryOf(thrown: unknown): ReturnType<typeof walk>[number][] {
  const left = new Set<number | undefined>();
  return walk(thrown).filter(({ id, parentId, holder, value }) => {
    const earlier = get(holder, FOLLOWS);
    if (left.has(parentId) || (Array.isArray(earlier) && earlier.includes(value))) left.add(id);
    return !left.has(id);
  });
}

/** For one value a test beats a class, and a subclass beats its base. */
function bestFor(value: unknown, entries: readonly Entry[], thrown: unknown): Match | undefined {
  let best: (Entry & { type: Class }) | undefined;
  for (const entry of entries) {
    if (!entry.type) {
      const isKnown = guarded('A registered test', thrown, () => entry.test(value));
      if (isKnown && !isThenable(isKnown)) return { value, entry };
    } else if (
      isInstance(value, entry.type) &&
      (!best || isInstance(entry.type.prototype, best.type))
    ) {
      best = entry;
    }
  }
  return best && { value, entry: best };
}

/** Whether a cause is known more exactly than the error around it, which otherwise has the say. */
function refines(inner: Match, { entry: { type } }: Match): boolean {
  if (!type || inner.entry.type === type) return false;
  if (!inner.entry.type) return type === Error || isInstance(inner.value, type);
  return type === Error || isInstance(inner.entry.type.prototype, type);
}

/** One logical failure among the branches of a fork must not keep the others from a report. */
function commonTo(branches: readonly Part[]): Match | undefined {
  const matches = branches.flatMap((branch) => branch.match ?? []);
  const reported = matches.find(({ entry }) => isReported(entry.registration));
  return reported ?? (matches.length === branches.length ? matches[0] : undefined);
}

export function isReported({ kind, report }: Registration<never>): boolean {
  return report ?? kind !== 'logical';
}

function isInstance(value: unknown, type: Class): boolean {
  return safely(() => value instanceof type) === true;
}
