import type { Redactor } from '@causeline/core';
import { memoizeWith } from '@causeline/core/base';
import type { StackFrame } from '@sentry/core';

const QUOTE = /["'`]/;

// A string literal, with the name that it is assigned to.
const LITERAL = /((?:\b\w{1,64}["']? ?[:=] ?)?(["'`])(?:(?!\2).)*)(\2?)/g;

/** In source code only literals are masked: `token = await login()` holds no secret. */
const maskLine = /* @__PURE__ */ memoizeWith((line, { text }: Redactor) => {
  // A line of a literal that spans several has no quote.
  if (!QUOTE.test(line)) return line.includes('://') ? text(line) : line;
  // The closing quote is kept from the redactor, which could take it for a part of a value.
  return line.replace(LITERAL, (_, open: string, quote: string, close: string) => {
    const masked = text(open);
    return masked !== open && masked.endsWith(quote) ? masked : masked + close;
  });
});

/** By a frame's own line: the lines around it when they were last found to hold no secret. */
const harmless = /* @__PURE__ */ memoizeWith((): { lines?: readonly string[] } => ({}));

/** A flood shows the same lines again and again. Comparing them costs less than looking each one up. */
export function maskSource(frame: StackFrame, redactor: Redactor): void {
  const { pre_context: above = [], context_line: own = '', post_context: below = [] } = frame;
  const lines = above.concat(own, below);
  const known = harmless(redactor)(own);
  if (known.lines?.length === lines.length && known.lines.every((line, at) => line === lines[at]))
    return;

  const masked = lines.map(maskLine(redactor));
  if (masked.every((line, at) => line === lines[at])) known.lines = lines;
  frame.pre_context &&= masked.slice(0, above.length);
  frame.context_line = masked[above.length] ?? '';
  frame.post_context &&= masked.slice(above.length + 1);
}
