// A debug id names the source map of one build of a file. A later release has other ones.

import type { Report } from '@causeline/core';
import { parseFrame } from '@causeline/core/for-adapters';
import type { Event, StackParser } from '@sentry/core';
import { debugIdsByStack } from '../private-members.js';
import { frameOf, framesIn } from './exceptions.js';
import { linksOf } from './links.js';

/** By file, as a report's frames name it. */
export type DebugIds = Readonly<Record<string, string>>;

/** The debug ids that the files of a report have in this process, if there are any. */
export function debugIdsOf(report: Report): DebugIds | undefined {
  const files = new Set(linksOf(report).flatMap(({ frames }) => frames.map(({ file }) => file)));
  const found = debugIdsByStack().flatMap(([stack, id]) => {
    const file = topFileOf(stack);
    return file && files.has(file) ? [[file, id] as const] : [];
  });
  return found.length > 0 ? Object.fromEntries(found) : undefined;
}

/** Gives the frames of a stored report's event the ids that were stored, in place of this process's. */
export function applyDebugIds(
  event: Event,
  report: Report,
  ids: DebugIds,
  parser: StackParser,
): void {
  const byFilename = new Map(
    linksOf(report)
      .flatMap(({ frames }) => frames)
      .map((frame) => [frameOf(frame, parser).filename, ids[frame.file ?? '']]),
  );
  for (const frame of framesIn(event.exception?.values)) {
    const id = byFilename.get(frame.filename);
    if (id) frame.debug_id = id;
    else delete frame.debug_id;
  }
}

function topFileOf(stack: string): string | undefined {
  return stack
    .split('\n', 3)
    .map((line) => parseFrame(line).file)
    .find(Boolean);
}
