import { last } from '../base/lists.js';
import { oneLine, plural } from '../base/text.js';
import { type ReadOptions, readChain } from '../chain/read.js';
import { type Frame, locationOf } from '../model/frame.js';
import { type Chain, type Link, titleOf } from '../model/link.js';
import { withNotes } from './notes.js';

/** One stack for a whole chain: the root cause first, then a separator frame naming each wrapper. */
export function chainCauses(value: unknown, options?: ReadOptions): string {
  return chainedStack(readChain(value, options));
}

/** Writes a chain as one stack, all in V8's grammar, whichever engine its frames came from. */
export function chainedStack(chain: Chain): string {
  return causesFirst(chain)
    .flatMap((link, index, links) => {
      const title = oneLine(withNotes(titleOf(link), link));
      const relation = links[index - 1]?.parentId === link.id ? 'Wrapped by' : 'Alongside';
      return [
        index === 0 ? withoutLineZero(title) : separator(`${relation}: ${title}`),
        ...link.frames.map(v8Line),
        ...(link.omittedFrames ? [separator(plural(link.omittedFrames, 'more frame'))] : []),
      ];
    })
    .join('\n');
}

/** Orders a chain so that the root cause is first and every link follows its own causes. */
export function causesFirst(chain: Chain): Link[] {
  const ordered: Link[] = [];
  const open: Link[] = [];
  for (const link of chain) {
    while (open.length > 0 && last(open)?.id !== link.parentId) ordered.push(open.pop() as Link);
    open.push(link);
  }
  return [...ordered, ...open.reverse()];
}

function v8Line(frame: Frame): string {
  if (frame.file === undefined && frame.function === undefined)
    return separator(oneLine(frame.text));
  const location = oneLine(locationOf(frame)) || 'native';
  return frame.function ? `    at ${oneLine(frame.function)} (${location})` : `    at ${location}`;
}

/**
 * Text dressed as a frame. Parsers end a name at its first ` (`, and cut up a line that holds
 * `(eval `, so those spaces are no-break ones. It is on line 1, as `metro-symbolicate` throws on 0.
 */
export function separator(text: string): string {
  const name = text.replace(/ \(/g, '\u00a0(').replace(/\(eval(?: |$)/g, '(eval\u00a0');
  return `    at ${withoutLineZero(name)} (cause:1:0)`;
}

/** `metro-symbolicate` takes `00:15` and `0.0.0.0:80` for positions too. A word joiner hides them. */
function withoutLineZero(text: string): string {
  return text.replace(/\d+(?::(?=\d))?/g, (run) => (/^0+:$/.test(run) ? `${run}\u2060` : run));
}
