// Does at once what the SDK's `ContextLines` integration does with streams, within the same limits.

import { safely } from '@causeline/core/base';
import type { Client, Event, EventProcessor, StackFrame } from '@sentry/core';
import { framesIn } from '../event/exceptions.js';
import { node } from './node.js';

/** The lines of context in SDK 9. Later clients tell through `getDataCollectionOptions`. */
const DEFAULT_LINES = 7;

// A frame beyond these is taken to be in generated code.
const MAX_LINE = 10_000;
const MAX_COLUMN = 1000;

const MAX_WIDTH = 150;
const CUT_WIDTH = 140;

const SOURCE_FILE = /(?<!\.min)\.(?:[cm]?[jt]sx?|vue|svelte|astro|mdx)$/i;

export function sourceLinesAtOnce(own: EventProcessor, client: Client): (event: Event) => void {
  return (event) => {
    if (isSwitchedOff(own)) return;
    const { getDataCollectionOptions: options } = client as Partial<Client>;
    const count = options?.call(client).frameContextLines || DEFAULT_LINES;
    const files = new Map<string, readonly string[]>();
    for (const frame of framesIn(event.exception?.values)) {
      const { filename = '', lineno = Infinity, colno = 0, context_line: known } = frame;
      if (known !== undefined || lineno > MAX_LINE || colno > MAX_COLUMN) continue;
      if (!files.has(filename)) files.set(filename, linesOf(filename));
      addLines(frame, files.get(filename) ?? [], lineno - 1, count);
    }
  };
}

/** The integration keeps its options to itself, but with `frameContextLines: 0` it looks at no exception. */
function isSwitchedOff(own: EventProcessor): boolean {
  let hasLooked = false;
  const probe = Object.defineProperty({}, 'exception', { get: () => void (hasLooked = true) });
  void own(probe, {});
  return !hasLooked;
}

function linesOf(file: string): readonly string[] {
  if (!SOURCE_FILE.test(file)) return [];
  const text = safely(() => node().getBuiltinModule('node:fs').readFileSync(file, 'utf8'));
  return text?.replace(/\r?\n$/, '').split(/\r?\n/, MAX_LINE * 2) ?? [];
}

function addLines(frame: StackFrame, lines: readonly string[], index: number, count: number): void {
  const line = lines[index];
  if (line === undefined) return;
  frame.pre_context = lines.slice(Math.max(index - count, 0), index).map(snip);
  frame.context_line = snip(line);
  frame.post_context = lines.slice(index + 1, index + 1 + count).map(snip);
}

function snip(line: string): string {
  return line.length > MAX_WIDTH ? `${line.slice(0, CUT_WIDTH)} {snip}` : line;
}
