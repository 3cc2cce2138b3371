import { RECORD } from '../plan/snippets.js';

/** `await`, the `async` of a function, and a `catch` block that is not empty. */
const KEYWORD =
  /\bawait\b|\basync\b\s*[^\s.,;:=)\]}-]|(?<!\.)\bcatch\b(?=\s*[({/])(?!\s*(?:\(\s*\w+\s*\)\s*)?\{\s*\})/g;

/** The start of a line that is a comment, as far as one can tell without a parser. */
const COMMENT = /^\s*(?:\/\/|\/?\*)(?!.*(?:\*\/|[`]|\$\{))/;

/** Most files have nothing to transform, and this spares them the parser. */
export function isCandidate(source: string): boolean {
  for (const { index } of source.matchAll(KEYWORD)) {
    if (!COMMENT.test(source.slice(source.lastIndexOf('\n', index) + 1, index))) return true;
  }
  return false;
}

export function isTransformed(source: string): boolean {
  return source.includes(RECORD);
}
