import { type Frame, locationOf, parseLocation } from '../model/frame.js';
import { type Hop, wayOf } from '../model/way.js';
import { parseFrame, stackLinesOf } from './parse.js';

const ASYNC = /^\s*at async /;

/**
 * A stack's lines, followed by one for each await that the value passed and the engine left out.
 * Those are among the first `max`, since they are the app's and the engine's last seldom are.
 */
export function withAwaits(value: unknown, lines: string[], max = Infinity): string[] {
  const way = wayOf(value);
  if (!way?.hops.length) return lines;
  const given = lines.slice(0, max).map(parseFrame);
  const added: string[] = [];
  let callers: string[] = [];

  for (const hop of way.hops) {
    const [, line = '', ...rest] = stackLinesOf(hop.probe);
    const probed = parseFrame(line);
    if (!probed.file) continue;
    const place = parseLocation(hop.place ?? '');
    // If the file differs, a source map has led from the file that was transformed to its source.
    const frame = place.file === probed.file ? { ...probed, ...place } : probed;
    const index = given.findIndex((other) => isSameCall(other, frame, hop));
    if (index >= 0) given.splice(index, 1);
    else if (hop.site) {
      const location = locationOf(frame);
      added.push(`    at async ${hop.name ? `${hop.name} (${location})` : location}`);
    }
    callers = rest;
  }
  // The record cannot follow one of several callers, but V8 knows who was waiting for the first.
  if (way.isShared) added.push(...callers.filter((line) => ASYNC.test(line) && !lines.includes(line)));

  const room = Math.max(max - added.length, 1);
  return [...lines.slice(0, room), ...added, ...lines.slice(room)];
}

/**
 * Whether the engine's frame is of the function that was probed. A minifier reuses names within its
 * one line, and Hermes calls every async function `?anon_0_`, so a name alone is not always enough.
 */
function isSameCall(given: Frame, probed: Frame, { size }: Hop): boolean {
  if (given.file !== probed.file || given.function !== probed.function) return false;
  return given.line === probed.line
    ? Math.abs((given.column ?? 0) - (probed.column ?? 0)) <= size
    : ASYNC.test(given.text) || !/anon/.test(given.function ?? 'anon');
}
