import { type ReadOptions, readChain } from '../chain/read.js';
import { renderChain } from './render.js';
import { wantsColor, writeError } from './terminal.js';

/** How an error is laid out. */
export interface FormatOptions extends ReadOptions {
  /** Folds runtime, dependency and repeated frames, at every depth. On by default. */
  readonly terse?: boolean | undefined;
  /** Adds terminal colours. `formatError` leaves them out by default; `printError` detects a terminal. */
  readonly color?: boolean | undefined;
}

/** Lays out any value with all its causes, outermost first. */
export function formatError(value: unknown, options: FormatOptions = {}): string {
  const { terse = true, color = false, maxLinks, redact } = options;
  return renderChain(readChain(value, { maxLinks, redact }), { terse, color });
}

/** Writes `formatError` to the error console, in colour on a terminal unless `NO_COLOR` is set. */
export function printError(value: unknown, options: FormatOptions = {}): void {
  writeError(formatError(value, { ...options, color: options.color ?? wantsColor() }));
}
