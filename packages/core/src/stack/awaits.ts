import { IS_PAGE } from '../base/target.js';
import { locationOf, parseLocation } from '../model/frame.js';
import { awaitRecord, awaitTraceOf } from '../model/await-trace.js';
import { withAwaitFrames } from './await-frames.js';
import { parseFrame, stackLinesOf } from './parse.js';

/** A stack's lines, with those of the awaits that the value has passed. */
export function withAwaits(
  value: unknown,
  lines: readonly string[],
  max = Infinity,
): readonly string[] {
  const trace = awaitTraceOf(value);
  if (!trace?.hops.length) return lines;
  // The transform's runtime has a copy, so that a page without the transform ships none.
  const insert = IS_PAGE ? awaitRecord()?.withAwaitFrames : withAwaitFrames;
  return (
    insert?.(trace, lines, max, [stackLinesOf, parseFrame, parseLocation, locationOf]) ?? lines
  );
}
