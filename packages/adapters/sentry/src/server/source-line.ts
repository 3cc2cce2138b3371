import type { Redactor } from '@causeline/core';
import { memoizeWith } from '@causeline/core/base';

const QUOTE = /["'`]/;

// A string literal, with the name that it is assigned to.
const LITERAL = /((?:\b\w{1,64}["']? ?[:=] ?)?(["'`])(?:(?!\2).)*)(\2?)/g;

/** In source code only literals are masked: `token = await login()` holds no secret. */
export const maskSourceLine = /* @__PURE__ */ memoizeWith((line, { text }: Redactor) => {
  if (!QUOTE.test(line)) return line;
  // The closing quote is kept from the redactor, which could take it for a part of a value.
  return line.replace(LITERAL, (_, open: string, quote: string, close: string) => {
    const masked = text(open);
    return masked !== open && masked.endsWith(quote) ? masked : masked + close;
  });
});
