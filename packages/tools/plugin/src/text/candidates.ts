import { RECORD } from '../plan/snippets.js';

/** `await`, the `async` of a function, and a `catch` block that is not empty. */
const KEYWORD =
  /\bawait\b|\basync\s*[\w$#*(<['"/\\\P{ASCII}]|(?<!\.)\bcatch\b(?=\s*[({/])(?!\s*(?:\(\s*\w+\s*\)\s*)?\{\s*\})/u;

/** Most files have nothing to transform, and this spares them the parser. */
export function isCandidate(source: string): boolean {
  return KEYWORD.test(source);
}

export function isTransformed(source: string): boolean {
  return source.includes(RECORD);
}
