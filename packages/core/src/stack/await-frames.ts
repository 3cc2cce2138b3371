import type { Frame } from '../model/frame.js';
import type { FrameTools, AwaitFrame, AwaitTrace } from '../model/await-trace.js';

/**
 * A stack's lines, followed by one for each await that the value passed and the engine left out.
 * The added lines go within the first `max`, as the engine's last lines are seldom the app's.
 * The await transform copies this function's text into scripts, so it may use nothing outside itself.
 */
export function withAwaitFrames(
  trace: AwaitTrace,
  lines: readonly string[],
  max: number,
  [stackLinesOf, parseFrame, parseLocation, locationOf]: FrameTools,
): readonly string[] {
  const ASYNC = /^\s*at async /;
  /** A function's lines are taken to average at least this many characters. */
  const SHORT_LINE = 8;
  /** How much a function may grow by what a minifier inlines into it. */
  const INLINED = 2000;

  /**
   * Whether the engine's frame is of the function that was probed. A name is not enough, as minifiers
   * reuse them and Hermes calls every async function `?anon_0_`, so the two must also be near.
   */
  function isSameCall(given: Frame, probed: Frame, { name, size }: AwaitFrame): boolean {
    if (given.file !== probed.file) return false;
    if (locationOf(given) === locationOf(probed)) return true;
    // Jest applies source maps as it runs, and names an anonymous function after the probe itself.
    const own = probed.function?.startsWith('__causeline') ? undefined : probed.function;
    if (given.function !== own && given.function !== name) return false;

    const isNamed = !/anon/.test(given.function ?? 'anon');
    const reach = isNamed ? size + INLINED : size;
    const lines = Math.abs((given.line ?? 0) - (probed.line ?? 0));
    return lines === 0
      ? Math.abs((given.column ?? 0) - (probed.column ?? 0)) <= reach
      : lines * SHORT_LINE <= reach && (isNamed || ASYNC.test(given.text));
  }

  const given = lines.slice(0, max).map(parseFrame);
  const added: string[] = [];
  let callers: string[] = [];

  for (const awaited of trace.hops) {
    const [, line = '', ...rest] = stackLinesOf(awaited.probe);
    const probed = parseFrame(line);
    if (!probed.file) continue;
    const place = parseLocation(awaited.place ?? '');
    // If the file differs, a source map has led from the file that was transformed to its source.
    const frame = place.file === probed.file ? { ...probed, ...place } : probed;
    const index = given.findIndex((other) => isSameCall(other, frame, awaited));
    if (index >= 0) given.splice(index, 1);
    else if (awaited.site) {
      const location = locationOf(frame);
      added.push(`    at async ${awaited.name ? `${awaited.name} (${location})` : location}`);
    }
    callers = rest;
  }
  // The await trace ends where several callers share a promise. V8's async frames name the first.
  if (trace.isShared)
    added.push(...callers.filter((line) => ASYNC.test(line) && !lines.includes(line)));

  const room = Math.max(max - added.length, 1);
  return [...lines.slice(0, room), ...added, ...lines.slice(room)];
}
