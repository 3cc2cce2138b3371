import { get, isObject, safely } from '../base/inspect.js';
import { toError } from '../model/to-error.js';

const MAX_SHOWN = 20;
const MAX_HEADLINE = 1000;

/** A getter can make up causes without end. */
const MAX_VISITED = 10_000;

/** ` (Caused by: A (Caused by: B))`. A long chain loses its middle, and keeps its root cause. */
export function nestCauses(error: object): string {
  const chain = new Set<unknown>([error]);
  for (let cause: unknown = error; chain.size < MAX_VISITED; chain.add(cause)) {
    cause = toError(get(cause, 'causeError') ?? get(cause, 'cause'));
    // VError and its kin have a method there, and put their causes in the message.
    if (cause === undefined || typeof cause === 'function' || chain.has(cause)) break;
  }
  const causes = [...chain].slice(1);
  const excess = causes.length - MAX_SHOWN;
  if (excess > 0) causes.splice(MAX_SHOWN - 2, excess + 1, `… ${excess + 1} more`);
  return causes.reduceRight<string>((inner, cause) => {
    const text = safely(() => headline(cause)) ?? 'unreadable';
    const shown = text.length > MAX_HEADLINE ? `${text.slice(0, MAX_HEADLINE)}…` : text;
    return ` (Caused by: ${shown}${inner})`;
  }, '');
}

function headline(cause: unknown): string {
  if (!isObject(cause)) return String(cause);
  return 'message' in cause ? Error.prototype.toString.call(cause) : JSON.stringify(cause);
}
