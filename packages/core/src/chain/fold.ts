import { get, getText, isError, isObject } from '../base/inspect.js';
import { digest } from '../base/text.js';
import { isMember } from '../model/link.js';
import type { ChainNode } from './walk.js';

/** How much of a message or a stack is compared. */
const COMPARED = 1024;

/** Folds the members of an aggregate that are alike, causes and all, into the first of them. */
export function foldMembers(nodes: readonly ChainNode[]): ChainNode[] {
  if (!nodes.some(isMember)) return [...nodes];

  // Children follow their parent, so going backwards finishes a subtree before it is needed.
  const below = nodes.map(() => '');
  const signatures = nodes.map(() => '');
  for (const node of [...nodes].reverse()) {
    const signature = digest(`${likeness(node)} ${below[node.id]}`);
    signatures[node.id] = signature;
    if (node.parentId !== undefined) below[node.parentId] += `${signature}${node.count ?? ''}`;
  }

  const kept = new Map<number | undefined, ChainNode>();
  const firstOfItsKind = new Map<string, number>();
  for (const node of nodes) {
    if (node.parentId !== undefined && !kept.has(node.parentId)) continue;
    const kind = `${node.parentId} ${signatures[node.id]}`;
    const twin = isMember(node) ? kept.get(firstOfItsKind.get(kind)) : undefined;
    if (twin) {
      kept.set(twin.id, { ...twin, count: (twin.count ?? 1) + (node.count ?? 1) });
    } else {
      kept.set(node.id, node);
      if (isMember(node)) firstOfItsKind.set(kind, node.id);
    }
  }
  return [...kept.values()];
}

function likeness({ id, value }: ChainNode): string {
  if (!isObject(value) && typeof value !== 'function') return String(value).slice(0, COMPARED);
  // Only errors are known well enough to be called alike. Any other object is one of a kind.
  if (!isError(value)) return `#${id}`;
  const fields = ['name', 'message', 'stack'].map((key) => getText(value, key)?.slice(0, COMPARED));
  const codes = ['code', 'status'].map((key) => get(value, key)).filter((code) => !isObject(code));
  return [
    ...fields,
    ...codes.map((code) => (typeof code === 'function' ? '' : String(code))),
  ].join();
}
