import type { Link } from '@causeline/core';
import { oneLine, plural } from '@causeline/core/base';
import { type Chain, titleOf, withNotes } from '@causeline/core/for-adapters';

/** One link as an engine would print it. Only frames are indented by four, whatever a message holds. */
export function stacktraceOf(link: Link): string {
  return [
    oneLine(withNotes(titleOf(link), link)),
    ...link.frames.map(({ text }) => `    ${oneLine(text)}`),
    ...(link.omittedFrames ? [`  … ${plural(link.omittedFrames, 'more frame')}`] : []),
  ].join('\n');
}

/** The whole chain with its fields, for a backend that shows one event. Frames keep the engine's grammar. */
export function wholeStacktraceOf(chain: Chain): string {
  return chain
    .flatMap((link) => [
      leadOf(link, chain) + stacktraceOf(link),
      ...(link.data ? [oneLine(`  fields: ${JSON.stringify(link.data)}`)] : []),
    ])
    .join('\n');
}

/** A link that has siblings says where it hung, since it may not follow its parent. */
function leadOf({ parentId, source = 'cause' }: Link, chain: Chain): string {
  const parent = chain[parentId ?? -1];
  if (!parent) return '';
  const hasSiblings = chain.filter((link) => link.parentId === parentId).length > 1;
  return hasSiblings ? oneLine(`Caused by (${source} of ${parent.type}): `) : 'Caused by: ';
}
