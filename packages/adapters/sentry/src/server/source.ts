import type { Redactor } from '@causeline/core';
import { memoizeWith } from '@causeline/core/base';
import { type LearningRedactor, MASK } from '@causeline/core/for-adapters';
import type { StackFrame } from '@sentry/core';

// ${user.id}, and ${JSON.stringify({ id })}
const EXPRESSION = /\$\{(?:[^{}]|\{[^{}]{0,256}\}){0,256}\}/.source;

// A literal runs to its closing mark, or to the end of the line.
const LITERAL = /* @__PURE__ */ new RegExp(
  String.raw`(["'])((?:\\.?|(?!\1)[^\\])*)\1?|\`((?:\\.?|${EXPRESSION}|[^\\\`])*)\`?`,
  'g',
);
const ESCAPE_OR_EXPRESSION = /* @__PURE__ */ new RegExp(String.raw`\\.|(${EXPRESSION})`, 'g');

// What stands in front of a literal: password = , "X-Api-Key": , ['token'] =
const NAME = /([\w-]{1,64})["'\]]{0,2} ?[:=] ?$/;

// ?token=abc
const PARAMETER = /[?&][\w-]{1,64}=\S+/g;

// Where an expression was
const PLACE = /\0(\d+)\0/g;

/** A name tells only of the literal that it is given: `token = await login()` holds no secret. */
function maskCode(code: string, redactor: LearningRedactor): string {
  const { field, text, form = text } = redactor;
  // What is no literal may be a comment, or a line of a literal that spans several.
  const maskRest = (rest: string): string => form(rest).replace(PARAMETER, (pair) => text(pair));
  let masked = '';
  let copied = 0;
  for (const { 1: quote = '`', 2: plain, 3: template = '', index } of code.matchAll(LITERAL)) {
    const content = plain ?? template;
    const name = NAME.exec(code.slice(Math.max(index - 70, 0), index))?.[1] ?? '';
    const inner = field(name, content, {}) === MASK ? MASK : maskLiteral(content, quote, redactor);
    const end = index + 1 + content.length;
    masked += maskRest(code.slice(copied, index)) + quote + inner + code.charAt(end);
    copied = end + 1;
  }
  return masked + maskRest(code.slice(copied));
}

function maskLiteral(content: string, quote: string, redactor: LearningRedactor): string {
  // A template's expressions are set aside, so that a mask takes the whole of one or none of it.
  const expressions: string[] = [];
  const text = content.replace(ESCAPE_OR_EXPRESSION, (all, expression?: string) =>
    expression && quote === '`' ? `\0${expressions.push(expression) - 1}\0` : all,
  );
  const masked = redactor.text(text);
  // A mask that has split an escape would end the literal early, or not at all.
  const bare = masked.replace(/\\./g, '').replace(PLACE, '');
  if (masked !== text && (bare.includes(quote) || /[\\\0]/.test(bare))) return MASK;
  return masked.replace(PLACE, (_, at: string) =>
    maskCode(expressions[Number(at)] ?? '', redactor),
  );
}

const maskLine = /* @__PURE__ */ memoizeWith((line, redactor: Redactor) =>
  maskCode(line, redactor as LearningRedactor),
);

/** By a frame's own line: the lines around it when they were last found to hold no secret. */
const harmless = /* @__PURE__ */ memoizeWith(
  (): { lines?: readonly string[]; joined?: string } => ({}),
);

/** A flood shows the same lines again and again. Comparing them costs less than looking each one up. */
export function maskSource(frame: StackFrame, learnt: Redactor): void {
  const { pre_context: above = [], context_line: own = '', post_context: below = [] } = frame;
  const lines = above.concat(own, below);
  // Each report of a library's error has its own redactor, and only the base has seen the lines before.
  const { base = learnt, mentions = () => base !== learnt } = learnt as LearningRedactor;
  const known = harmless(base)(own);
  const isKnown =
    known.lines?.length === lines.length && known.lines.every((line, at) => line === lines[at]);
  const joined = (isKnown && known.joined) || lines.join('\n');
  const redactor = mentions(joined) ? learnt : base;
  if (isKnown && redactor === base) return;

  const masked = lines.map(maskLine(redactor));
  if (redactor === base && masked.every((line, at) => line === lines[at]))
    Object.assign(known, { lines, joined });
  frame.pre_context &&= masked.slice(0, above.length);
  frame.context_line = masked[above.length] ?? '';
  frame.post_context &&= masked.slice(above.length + 1);
}
