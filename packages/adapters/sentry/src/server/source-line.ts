import type { Redactor } from '@causeline/core';
import { memoizeWith } from '@causeline/core/base';

const QUOTE = /["'`]/;

// A string literal, with the name that it is assigned to.
const LITERAL = /(?:\b\w{1,64}["']? ?[:=] ?)?(["'`])(?:(?!\1).)*\1?/g;

/** In source code only literals are masked: `token = await login()` holds no secret. */
export const maskSourceLine = /* @__PURE__ */ memoizeWith((line, redactor: Redactor) =>
  QUOTE.test(line) ? line.replace(LITERAL, (literal) => redactor.text(literal)) : line,
);
