import { IS_PAGE } from '../base/target.js';
import { locationOf, parseLocation } from '../model/frame.js';
import { wayOf, ways } from '../model/way.js';
import { withHops } from './hops.js';
import { parseFrame, stackLinesOf } from './parse.js';

/** A stack's lines, with those of the awaits that the value has passed. */
export function withAwaits(
  value: unknown,
  lines: readonly string[],
  max = Infinity,
): readonly string[] {
  const way = wayOf(value);
  if (!way?.hops.length) return lines;
  // The transform's runtime has a copy, so that a page without the transform ships none.
  const insert = IS_PAGE ? ways()?.withHops : withHops;
  return insert?.(way, lines, max, [stackLinesOf, parseFrame, parseLocation, locationOf]) ?? lines;
}
