// Adds a chain to the exceptions that the SDK has made. What the SDK knew stays.

import type { Link } from '@causeline/core';
import { compact, last } from '@causeline/core/base';
import type { Chain } from '@causeline/core/for-adapters';
import type { Exception, Mechanism, StackFrame, StackParser } from '@sentry/core';
import { framesOf, thrownAmong } from './exceptions.js';
import { isWronglySynthetic } from './links.js';

/** Sentry groups an exception without frames by its message, so each value would be an issue. */
const NO_STACK: StackFrame = { function: '(no stack)' };

/**
 * One exception for each link, with the link's id, the thrown error last. `found` are the SDK's, and those
 * that are no link's come first. If `isRewritten`, the app has chosen the chain, and it replaces them.
 */
export function mergeChain(
  found: readonly Exception[],
  chain: Chain,
  parser: StackParser,
  isRewritten = false,
): Exception[] {
  const thrown = thrownAmong(found);
  const left = new Set(isRewritten ? [] : found);
  /** The link's id for each id that the SDK has given. */
  const ids = new Map<number | undefined, number>();
  const merged: Exception[] = [];
  const hasGap = chain.some(({ omittedAbove }) => omittedAbove);

  function take(link: Link): Exception | undefined {
    for (const exception of left) {
      const { parent_id: parent, source, exception_id: id } = exception.mechanism ?? {};
      // Match by message where links were cut out, or where the SDK gives no `parent_id`.
      const isIt =
        link.id === 0
          ? exception === thrown
          : hasGap || parent === undefined
            ? exception.value === link.message
            : ids.get(parent) === link.parentId && source === link.source;
      if (!isIt) continue;
      left.delete(exception);
      ids.set(id, link.id);
      return exception;
    }
    return undefined;
  }

  for (const link of chain) {
    const own = take(link);
    const exception: Exception = { type: link.type, value: link.message, ...own };
    const frames = framesFor(link, own, parser);
    // A cause with no frames gets its parent's top frame, or Sentry would group it by message.
    if (!own && link.id > 0 && frames.length === 0)
      frames.push({ ...(last(merged[link.parentId ?? 0]?.stacktrace?.frames) ?? NO_STACK) });
    if (frames.length > 0) exception.stacktrace = { ...own?.stacktrace, frames };
    const known = link.id === 0 ? thrown?.mechanism : own?.mechanism;
    exception.mechanism = mechanismOf(link, chain, known, !own);
    merged.push(exception);
  }
  for (const exception of left) {
    const { mechanism } = exception;
    ids.set(mechanism?.exception_id ?? -1, merged.length);
    const place = { exception_id: merged.length, parent_id: mechanism?.parent_id };
    merged.push({
      ...exception,
      mechanism: { type: 'chained', handled: true, ...mechanism, ...place } as Mechanism,
    });
  }
  for (const { mechanism } of merged.slice(chain.length))
    if (mechanism) mechanism.parent_id = ids.get(mechanism.parent_id) ?? 0;
  return merged.reverse();
}

/** The SDK's frames, unless it has none, has only those of the capture, or lacks those of await traces. */
function framesFor(link: Link, own: Exception | undefined, parser: StackParser): StackFrame[] {
  const known = own?.stacktrace?.frames ?? [];
  const isWrong = known.length === 0 || isWronglySynthetic(link, own?.mechanism);
  if (!isWrong && link.frames.length <= known.length) return known;
  const frames = framesOf(link, parser);
  // A custom `stackParser` may drop frames on purpose. Only the frames it parsed have `in_app`.
  const read = frames.filter((frame) => 'in_app' in frame);
  const [top, knownTop] = [last(read), last(known)];
  if (!top || top.lineno !== knownTop?.lineno || top.colno !== knownTop?.colno)
    return isWrong ? frames : known;
  return read.length > known.length ? read : known;
}

/** The thrown error says how it was caught. Its causes were caught by the code that wrapped them. */
function mechanismOf(
  link: Link,
  chain: Chain,
  known: Mechanism | undefined,
  isAdded: boolean,
): Mechanism {
  const isThrown = link.id === 0;
  // Sentry lets the first member of a group stand for it, which only an error can do.
  const isGroup =
    link.aggregate && chain.some(({ parentId, synthetic }) => parentId === link.id && !synthetic);
  // Sentry titles a synthetic exception by its top frame, and with no frames `<unknown>`.
  const isSynthetic = isAdded && link.synthetic && (!isThrown || link.frames.length > 0);
  return compact<Mechanism>({
    type: isThrown ? 'generic' : 'chained',
    handled: true,
    is_exception_group: isGroup || undefined,
    synthetic: isSynthetic || undefined,
    ...known,
    exception_id: link.id,
    parent_id: link.parentId,
    source: link.source?.replace(/\s/g, '_'),
  });
}
