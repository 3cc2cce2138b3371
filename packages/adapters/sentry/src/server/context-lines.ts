import type { Client, Event, StackFrame } from '@sentry/core';
import { wrapProcessor } from '../integration/processors.js';

/** `ContextLines` reads an event's files into a cache of this size, and only then looks at it. */
const CACHED_FILES = 10;

/** The frames that an error has under the engine's own limit. */
const TOP_FRAMES = 10;

/**
 * Longer stacks and chains reach more files than `ContextLines` keeps, and the first that it drops is the
 * one that threw. So it is shown one event and ten files at a time, and of deep frames only the app's.
 */
export function showFewerFiles(client: Client): void {
  let last: Promise<unknown> = Promise.resolve();
  wrapProcessor(client, 'ContextLines', (addLines) => (event, hint) => {
    if (!event.exception) return addLines(event, hint);
    const done = last.then(() => inBatches(event, (shown) => addLines(shown, hint)));
    last = done.catch(() => {});
    return done;
  });
}

async function inBatches(event: Event, addLines: (shown: Event) => unknown): Promise<Event> {
  const stacks = event.exception?.values?.map(({ stacktrace }) => stacktrace?.frames ?? []) ?? [];
  if (filesOf(stacks, () => true).length <= CACHED_FILES) return (await addLines(event), event);

  const wanted = filesOf(stacks, ({ in_app: isApp }, depth) => !!isApp || depth < TOP_FRAMES);
  while (wanted.length > 0) {
    const files = new Set(wanted.splice(0, CACHED_FILES));
    const frames = stacks.flat().filter(({ filename }) => files.has(filename ?? ''));
    await addLines({ exception: { values: [{ stacktrace: { frames } }] } });
  }
  return event;
}

function filesOf(
  stacks: readonly StackFrame[][],
  isWanted: (frame: StackFrame, depth: number) => boolean,
): string[] {
  const files = new Set<string>();
  for (const frames of stacks)
    frames.forEach((frame, index) => {
      const { filename } = frame;
      if (filename && !filename.startsWith('node:') && isWanted(frame, frames.length - 1 - index))
        files.add(filename);
    });
  return [...files];
}
