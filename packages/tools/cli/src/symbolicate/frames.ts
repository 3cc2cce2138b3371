// Finds frames anywhere in a text, so that a log's prefixes and a tree's lines stay as they are.

import { type Frame, locationOf, parseFrame } from '@causeline/core/for-cli';

/** A frame with a whole position. */
export type Placed = Frame & {
  readonly file: string;
  readonly line: number;
  readonly column: number;
};

/** Where a frame is in the source. An empty name is that of an anonymous function. */
export type Origin = Omit<Placed, 'text'>;

//     at async pay (https://shop.test/a.js:1:205)
//     at pay (address at index.android.bundle:1:205)
//     at pay  https://shop.test/a.js:1:205               from formatError
//     at pay(index.android.bundle:1:205)                 as Android prints a stack
//     at pay(https://shop.test/a.js:1:205:1)             the same, from Capacitor
const V8 = /(?<!\S)at[^\S\n](?:address at |(?!\sat\s).){1,1024}?:\d+:\d+(?::\d+)?\)?/;

// async*pay@https://shop.test/a.js:1:205
// global code@https://shop.test/a.js:1:205
// https://shop.test/a.js:1:205
const GECKO =
  /(?:\b\w+ code@|(?<![\p{ID_Continue}$.<>/*#])[\p{ID_Continue}$.<>/*#]*@|(?<=^[^\S\n]{0,64})(?=\w+:\/\/|[^\s@]+$))\S{1,1024}?:\d+:\d+/u;

const FRAME = new RegExp(`${V8.source}|${GECKO.source}`, 'gmu');

/** A script's name has an extension or a folder, which the `12` of `at 12:30:45` does not. */
const SCRIPT = /[\\/]|\.[a-z]/i;

export function hasFrame(text: string): boolean {
  return (text.match(FRAME) ?? []).some(frameOf);
}

/** Puts each frame's origin in its place, in the grammar that it came in. */
export function rewriteFrames(
  text: string,
  originOf: (frame: Placed) => Origin | undefined,
): string {
  return text.replace(FRAME, (match) => {
    const frame = frameOf(match);
    const origin = frame && originOf(frame);
    if (!origin) return match;
    const name = origin.function ?? frame.function ?? '';
    const location = locationOf({ text: '', ...origin });
    const lead = /^at\s(?:async\s(?!\s*\())?/.exec(match)?.[0];
    if (lead) return name ? `${lead}${name} (${location})` : lead + location;
    return `${/^[^@*]+\*/.exec(match)?.[0] ?? ''}${name}@${location}`;
  });
}

function frameOf(match: string): Placed | undefined {
  const frame = parseFrame(/^at\s/.test(match) ? asV8(match) : match);
  const isPlaced = frame.line && frame.column !== undefined && SCRIPT.test(frame.file ?? '');
  return isPlaced ? (frame as Placed) : undefined;
}

function asV8(match: string): string {
  const line = match
    .replace(/\s/g, ' ')
    .replace(/^(at \S+(?: \S+)*) {2,}(\S.*\d)$/, '$1 ($2)')
    .replace(/^(at [^ (/]+)\(/, '$1 (')
    .replace(/(:(\d+):\d+):\2\)$/, '$1)');
  return `    ${line}`;
}
