import { IS_PAGE } from '../../base/target.js';
import { digest } from '../../base/text.js';

/** Where one error was made, as digests of its frames. */
export interface Place {
  /** Without the ids in their paths. */
  readonly frames: string;
  /** With those ids, or empty if there are none. */
  readonly ids: string;
}

const OVERFLOW = /^(?:Maximum call stack size exceeded|too much recursion)/;

// A file that is made for each use has an id in its path: blob:…/4f9a77e1-…, job.js?t=1797831122000
const ID_IN_PATH = /[\da-f]{8}[\da-f-]{0,120}(?!:\d+:|\w)/g;

const NOWHERE: Place = { frames: '', ids: '' };

/** The errors of a flood share their lists of lines. */
const known = /* @__PURE__ */ new WeakMap<readonly string[], Place>();

export function placeOf(lines: readonly string[], message = ''): Place {
  if (lines.length === 0) return NOWHERE;
  if (OVERFLOW.test(message)) return digestsOf(cycleOf(lines));
  if (IS_PAGE) return digestsOf(lines.filter(isTelling));
  let place = known.get(lines);
  if (!place) known.set(lines, (place = digestsOf(lines.filter(isTelling))));
  return place;
}

function digestsOf(lines: readonly string[]): Place {
  if (lines.length === 0) return NOWHERE;
  const text = lines.join();
  const stable = text.replace(ID_IN_PATH, '#');
  return { frames: digest(stable), ids: stable === text ? '' : digest(text) };
}

/** Only lines with a position count, and not Node's own, which depend on timing and not on the failure. */
function isTelling(line: string): boolean {
  return !/[( ]node:/.test(line) && /:\d+\)?$/.test(line);
}

/** Which call of a cycle overflows the stack is chance, so the cycle is taken as a set. */
function cycleOf(lines: readonly string[]): string[] {
  return [...new Set(lines.filter((line, index) => lines.indexOf(line) !== index))].sort();
}
