import { getText } from '../base/inspect.js';
import { memoizeLatest } from '../base/memoize.js';
import type { Frame } from '../model/frame.js';
import { GECKO_FRAME, parseGeckoFrame } from './gecko.js';
import { V8_FRAME, parseV8Frame } from './v8.js';

const MAX_LINE = 1024;

/** How much of a stack is read, which bounds the work that a huge one can cause. */
const MAX_STACK = 1024 * 1024;

const MAX_SKIPPED = 200;

// TypeError
const BARE_HEADER = /^\w*(?:Error|Exception)$/;

//     ... skipping 95220 frames
const GAP = /^ +\.{3} /;

// What a library writes between an error's own frames and those that it appends.
const SEAM =
  /^\W*(?:caused? by|cause:|from previous|originating from|for call at|async|previous|original)/i;

/** The lines of an error's stack that follow its header, each within the length limit. */
export function stackLinesOf(error: unknown): readonly string[] {
  return stackLines(getText(error, 'stack'), getText(error, 'message'));
}

/**
 * The lines of a stack that follow its header. The header repeats the message, which may hold
 * anything, frames included, so it is found by that message where possible.
 */
export function stackLines(stack = '', message = ''): readonly string[] {
  if (!stack) return [];
  const header = endOfMessage(stack, message);
  const found = header !== undefined && afterHeader(stack.slice(header, header + MAX_STACK));
  if (found) return found;

  // There is no header, or the message has changed since the engine wrote it.
  const lines = split(stack.slice(-MAX_STACK)).filter(hasText);
  if (isOwnV8Line(lines[0], message)) return lines;
  if (BARE_HEADER.test(lines[0] ?? '') && isFrameLine(lines[1])) return lines.slice(1);
  let end = lines.length;
  while (end > 0 && !V8_FRAME.test(lines[end - 1] ?? '')) end--;
  if (end === 0) return headerless(lines, message);
  let start = end;
  while (isOwnV8Line(lines[start - 1], message) || isSeam(lines, start - 1, message)) start--;
  return start === end ? [] : lines.slice(start);
}

/** The lines of what follows a header, unless that is not where the frames start. Equal stacks share one list. */
const afterHeader = /* @__PURE__ */ memoizeLatest((text): readonly string[] | undefined => {
  const [restOfHeader, ...lines] = split(text);
  const isFrames = !restOfHeader && (lines.length === 0 || isFrameLine(lines[0]));
  return isFrames ? lines.filter(hasText) : undefined;
});

/**
 * How many lines look like frames and are not among `lines`. Once a message has been replaced, they
 * cannot be told from a stack that the old message quoted, so they are counted and not shown.
 */
export function skippedFrames(error: unknown, lines: readonly string[]): number {
  const stack = getText(error, 'stack') ?? '';
  const message = getText(error, 'message') ?? '';
  const isOwn = (line: string): boolean => isOwnV8Line(line, message);
  if (endOfMessage(stack, message) !== undefined && lines.length > 0) return 0;
  const all = split(stack.slice(-MAX_STACK)).slice(0, MAX_SKIPPED).filter(isOwn);
  return Math.max(all.length - lines.slice(0, MAX_SKIPPED).filter(isOwn).length, 0);
}

/** Reads one line of a stack. A line in no known grammar is kept as text. */
export function parseFrame(line: string): Frame {
  const text = line.trim();
  if (V8_FRAME.test(line)) return parseV8Frame(text);
  return GECKO_FRAME.test(text) ? parseGeckoFrame(text) : { text };
}

/** The line that `parseFrame` reads back as this frame. */
export function frameLine({ text }: Frame): string {
  return text.startsWith('at ') ? `    ${text}` : text;
}

/** Only a message's two ends are compared, since searching for megabytes of it would be slow. */
function endOfMessage(stack: string, message: string): number | undefined {
  const start = message ? stack.indexOf(`: ${message.slice(0, MAX_LINE)}`) : -1;
  const end = start + 2 + message.length;
  const isThere =
    start !== -1 && end <= stack.length && stack.endsWith(message.slice(-MAX_LINE), end);
  return isThere ? end : undefined;
}

function isFrameLine(line = ''): boolean {
  return V8_FRAME.test(line) || GECKO_FRAME.test(line);
}

function isOwnV8Line(line: string | undefined, message: string): boolean {
  return !!line && (V8_FRAME.test(line) || GAP.test(line)) && !message.includes(line);
}

function isSeam(lines: readonly string[], index: number, message: string): boolean {
  return SEAM.test(lines[index] ?? '') && isOwnV8Line(lines[index - 1], message);
}

/** JavaScriptCore may open a stack with a bare name, such as `eval code`. */
function headerless(lines: string[], message: string): string[] {
  const [first = ''] = lines;
  const frame = lines.find((line) => GECKO_FRAME.test(line));
  const hasHeader = frame !== first && /: |Error$/.test(first);
  if (!frame || message.includes(frame)) return [];
  if (hasHeader) return lines.slice(lines.indexOf(frame));
  // WebKit starts with `CartError@` for each class that has no constructor of its own.
  const placed = lines.findIndex((line) => !line.endsWith('@'));
  return lines.slice(Math.max(placed, 0));
}

function split(text: string): string[] {
  return text.split(text.includes('\r') ? /\r?\n/ : '\n').map(shorten);
}

function hasText(line: string): boolean {
  return line.trim() !== '';
}

/** Cuts a long line, such as one with a `data:` address, and keeps the position at its end. */
function shorten(line: string): string {
  if (line.length <= MAX_LINE) return line;
  const end = /(?::\d+){0,2}\)?$/.exec(line.slice(-24))?.[0] ?? '';
  const head = line.slice(0, MAX_LINE - end.length - 1).replace(/[\ud800-\udbff]$/, '');
  return `${head}…${end}`;
}
