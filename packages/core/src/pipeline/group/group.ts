import { get, getText } from '../../base/inspect.js';
import { memoize } from '../../base/memoize.js';
import { digest } from '../../base/text.js';
import { linesOf } from '../../chain/describe.js';
import { ownMessageOf, templateOf, typeOf } from '../../chain/title.js';
import type { ChainNode } from '../../chain/walk.js';
import { isAppFrame } from '../../model/frame.js';
import { rootOf } from '../../model/link.js';
import { parseFrame } from '../../stack/parse.js';

/** One frame is too few: a helper that throws for many callers would join them all. */
const TOP_FRAMES = 3;

const OVERFLOW = /^(?:Maximum call stack size exceeded|too much recursion)/;

const isAppLine = /* @__PURE__ */ memoize((line) => isAppFrame(parseFrame(line)));

/**
 * What repeats of one failure have in common: the types and top app frames of the thrown error and
 * its root cause. It is read from the values themselves, so a flood never pays for whole reports.
 */
export function groupOf(
  nodes: readonly [ChainNode, ...ChainNode[]],
  callSite: readonly string[],
): string {
  const [thrown] = nodes;
  const root = rootOf(nodes);
  return digest(
    [signatureOf(thrown), root === thrown ? '' : signatureOf(root), ...appLines(callSite)].join(
      '\n',
    ),
  );
}

function signatureOf(node: ChainNode): string {
  const { value } = node;
  const message = ownMessageOf(value);
  const lines = linesOf(node);
  const code = get(value, 'code');
  const kind = `${typeOf(value)} ${typeof code === 'number' ? code : (getText(value, 'code') ?? '')}`;
  if (OVERFLOW.test(message)) return `${kind} ${cycleOf(lines).join()}`;
  const top = appLines(lines);
  // Without an app frame, only the wording tells two failures apart.
  return `${kind} ${top.length > 0 ? top.join() : templateOf(message)}`;
}

function appLines(lines: readonly string[]): string[] {
  const top: string[] = [];
  for (const line of lines) {
    if (isAppLine(line) && top.push(line) === TOP_FRAMES) break;
  }
  return top;
}

/** Which call of a cycle overflows the stack is chance, so the cycle is taken as a set. */
function cycleOf(lines: readonly string[]): string[] {
  return [...new Set(lines.filter((line, index) => lines.indexOf(line) !== index))].sort();
}
