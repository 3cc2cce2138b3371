import { get, getText, isError, isObject } from '../inspect.js';
import { digest } from '../text.js';
import { type Visit, isMember } from './walk.js';

/** How much of a message or a stack is compared. */
const COMPARED = 1024;

/** Folds the members of an aggregate that are alike, causes and all, into the first of them. */
export function foldMembers(visits: readonly Visit[]): Visit[] {
  if (!visits.some(isMember)) return [...visits];

  // Children follow their parent, so going backwards finishes a subtree before it is needed.
  const below = visits.map(() => '');
  const signatures = visits.map(() => '');
  for (const visit of [...visits].reverse()) {
    const signature = digest(`${likeness(visit)} ${below[visit.id]}`);
    signatures[visit.id] = signature;
    if (visit.parentId !== undefined) below[visit.parentId] += `${signature}${visit.count ?? ''}`;
  }

  const kept = new Map<number | undefined, Visit>();
  const firstOfItsKind = new Map<string, number>();
  for (const visit of visits) {
    if (visit.parentId !== undefined && !kept.has(visit.parentId)) continue;
    const kind = `${visit.parentId} ${signatures[visit.id]}`;
    const twin = isMember(visit) ? kept.get(firstOfItsKind.get(kind)) : undefined;
    if (twin) {
      kept.set(twin.id, { ...twin, count: (twin.count ?? 1) + (visit.count ?? 1) });
    } else {
      kept.set(visit.id, visit);
      if (isMember(visit)) firstOfItsKind.set(kind, visit.id);
    }
  }
  return [...kept.values()];
}

function likeness({ id, value }: Visit): string {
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
