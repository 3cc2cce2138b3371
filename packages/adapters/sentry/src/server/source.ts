import type { Redactor } from '@causeline/core';
import { memoizeWith } from '@causeline/core/base';
import { type LearningRedactor, MASK } from '@causeline/core/for-adapters';
import type { StackFrame } from '@sentry/core';

// A string literal with the name that it is assigned to. It may go on past the line.
const LITERAL = /(\b\w{1,64}["']? ?[:=] ?)?(["'`])((?:\\.?|(?!\2)[^\\])*)(\2?)/g;

// ${user.id}, and ${JSON.stringify({ id })}
const EXPRESSION = /\$\{((?:[^{}]|\{[^{}]{0,256}\}){0,256})\}/g;
const PLACE = /\0(\d+)\0/g;

/** A name tells only of the literal that it is given: `token = await login()` holds no secret. */
function maskCode(code: string, redactor: LearningRedactor): string {
  const { text, field, form = text } = redactor;
  // A template's expressions are set aside, so that a mask takes the whole of one or none of it.
  const expressions: string[] = [];
  const line = code.replace(EXPRESSION, (_, inner: string) => `\0${expressions.push(inner) - 1}\0`);

  let masked = '';
  let copied = 0;
  for (const {
    0: all,
    1: lead = '',
    2: open = '',
    3: content = '',
    4: close,
    index,
  } of line.matchAll(LITERAL)) {
    const name = /^\w*/.exec(lead)?.[0] ?? '';
    const inner = field(name, content, {}) === MASK ? MASK : inside(content, text(content), open);
    // The code may be a comment, or a line of a literal that spans several.
    masked += form(line.slice(copied, index)) + lead + open + inner + close;
    copied = index + all.length;
  }
  return (masked + form(line.slice(copied))).replace(
    PLACE,
    (_, at: string) => `\${${maskCode(expressions[Number(at)] ?? '', redactor)}}`,
  );
}

/** A literal's masked content. If masking has broken an escape, it is masked whole. */
function inside(content: string, masked: string, quote: string): string {
  if (masked === content) return content;
  const bare = masked.replace(/\\./g, '').replace(PLACE, '');
  return bare.includes(quote) || /[\\\0]/.test(bare) ? MASK : masked;
}

const maskLine = /* @__PURE__ */ memoizeWith((line, redactor: Redactor) =>
  maskCode(line, redactor as LearningRedactor),
);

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
