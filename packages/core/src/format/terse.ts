import { plural } from '../base/text.js';
import { type Frame, isAppFrame } from '../model/frame.js';

/** The longest cycle of calls that is recognised as recursion. */
const MAX_PERIOD = 8;

/** Replaces recursion, and runs of runtime and dependency frames, by notes. The throw site stays. */
export function foldFrames(frames: readonly Frame[]): (Frame | string)[] {
  const rows: (Frame | string)[] = [];
  for (let index = 0; index < frames.length;) {
    const frame = frames[index] as Frame;
    const isThrowSite = index === 0 && !frame.file?.endsWith('/task_queues');
    const foreign = isThrowSite ? 0 : runLength(frames, index, isForeign);
    const repeated = repeatedAt(frames, index);
    if (repeated > 0) rows.push(plural(repeated, 'repeated frame'));
    else if (foreign > 0) rows.push(plural(foreign, 'runtime or dependency frame'));
    else rows.push(frame);
    index += repeated || foreign || 1;
  }
  return rows;
}

/** A line that could not be read stays, since nothing is known about it. */
function isForeign(frame: Frame): boolean {
  return !isAppFrame(frame) && (frame.file ?? frame.function) !== undefined;
}

/** How many frames from here on only go round a cycle that has been shown. */
function repeatedAt(frames: readonly Frame[], index: number): number {
  for (let period = 1; period <= MAX_PERIOD; period++) {
    const length = runLength(
      frames,
      index,
      (frame, at) => frame.text === frames[at - period]?.text,
    );
    if (length > period) return length;
  }
  return 0;
}

function runLength(
  frames: readonly Frame[],
  start: number,
  holds: (frame: Frame, index: number) => boolean,
): number {
  let end = start;
  while (end < frames.length && holds(frames[end] as Frame, end)) end++;
  return end - start;
}
