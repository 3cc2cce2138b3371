import { oneLine, plural } from '../base/text.js';
import { type Frame, locationOf } from '../model/frame.js';
import { type Chain, type Link, isMember, titleOf } from '../model/link.js';
import { withNotes } from './notes.js';
import { foldFrames } from './terse.js';

/** A longer function name pushes only its own location to the right. */
const MAX_NAME_WIDTH = 40;

export interface Style {
  readonly terse: boolean;
  readonly color: boolean;
}

/** A link with what goes in front of its first line, and in front of all the others. */
type Block = readonly [link: Link, lead: string, indent: string];

/** Lays a chain out for a reader: outermost first, causes below, and branches as a tree. */
export function renderChain(chain: Chain, { terse, color }: Style): string {
  const paint = (code: string, text: string): string =>
    color ? `\x1b[${code}m${text}\x1b[0m` : text;
  const children = chain.map((): Link[] => []);
  for (const link of chain) children[link.parentId ?? -1]?.push(link);

  const lines: string[] = [];
  const blocks: Block[] = [[chain[0], '', '']];
  for (let block; (block = blocks.pop());) {
    const [link, lead, indent] = block;
    // The bar keeps a later line of a message from passing for a frame or a cause.
    const [title = '', ...rest] = withNotes(titleOf(link), link).split(/\r?\n/).map(oneLine);
    const body = [
      ...rest.map((line) => `  | ${line}`),
      ...Object.entries(link.data ?? {}).map(([key, value]) =>
        oneLine(`    ${key}: ${JSON.stringify(value)}`),
      ),
      ...frameRows(link, terse, (text) => paint('2', text)),
    ];
    lines.push(lead + paint('1;31', title), ...body.map((line) => indent + line));
    for (const child of blocksBelow(children[link.id] ?? [], indent).reverse()) blocks.push(child);
  }
  return lines.join('\n');
}

/** Branches come first, so that the line of causes ends the text and the root cause is read last. */
function blocksBelow(children: readonly Link[], indent: string): Block[] {
  const cause = children.find((child) => /^cause/.test(child.source ?? '')) ?? soleCause(children);
  const branches = children.filter((child) => child !== cause);
  const blocks = branches.map((child, index): Block => {
    const [fork, stem] = index < branches.length - 1 ? ['├─', '│ '] : ['└─', '  '];
    return [child, `${indent}  ${fork} ${oneLine(child.source ?? '')}: `, `${indent}  ${stem} `];
  });
  const lead = cause?.source === 'context' ? 'While handling' : 'Caused by';
  return cause ? [...blocks, [cause, `${indent}${lead}: `, indent]] : blocks;
}

function soleCause([first, second]: readonly Link[]): Link | undefined {
  return first && !second && !isMember(first) ? first : undefined;
}

function frameRows(link: Link, terse: boolean, dim: (text: string) => string): string[] {
  const rows = terse ? foldFrames(link.frames) : [...link.frames];
  if (link.omittedFrames) rows.push(plural(link.omittedFrames, 'more frame'));
  if (rows.length === 0) return [dim('    at unknown location')];

  const widths = rows.map((row) => (typeof row === 'string' ? 0 : nameOf(row).length));
  const width = Math.min(Math.max(...widths), MAX_NAME_WIDTH);
  return rows.map((row) => {
    if (typeof row === 'string') return dim(`    … ${row}`);
    if ((row.file ?? row.function) === undefined) return `    ${oneLine(row.text)}`;
    return `    at ${nameOf(row).padEnd(width)}  ${dim(oneLine(locationOf(row)) || 'unknown location')}`;
  });
}

function nameOf(frame: Frame): string {
  return oneLine(frame.function ?? '<anonymous>');
}
