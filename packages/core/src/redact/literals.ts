import { MASK } from '../model/mask.js';

/** A shorter value would match all over a message. */
export const MIN_LITERAL = 4;

interface Literal {
  readonly value: string;
  /** Whether a match is the value itself, by the characters around it. */
  readonly isIt: (value: string, before?: string, after?: string) => boolean;
}

/**
 * Masks known values in a text. Each of `anywhere` is masked wherever it stands as a whole word.
 * Each of `quoted` may be an ordinary word too, and is masked only between quotes or brackets.
 */
export function literalMask(
  anywhere: Iterable<string>,
  quoted: Iterable<string> = [],
): (text: string) => string {
  const literals: Literal[] = [
    ...[...anywhere].flatMap(spellings).map((value) => ({ value, isIt: isWholeWord })),
    ...[...quoted].map((value) => ({ value, isIt: isQuoted })),
  ]
    .filter(({ value }) => !MASK.includes(value))
    .sort((a, b) => b.value.length - a.value.length);
  return (input) => literals.reduce(masked, input);
}

function masked(text: string, { value, isIt }: Literal): string {
  if (!text.includes(value)) return text;
  let at = -value.length;
  return text.split(value).reduce((done, after, index, parts) => {
    at += value.length + (parts[index - 1] as string).length;
    return done + (isIt(value, text[at - 1], text[at + value.length]) ? MASK : value) + after;
  });
}

/** A value as it is, inside JSON, and inside an address. */
export function spellings(value: string): string[] {
  if (/^[\w.-]*$/.test(value)) return [value];
  const encoded = /[\ud800-\udfff]/.test(value) ? value : encodeURIComponent(value);
  return [...new Set([value, JSON.stringify(value).slice(1, -1), encoded])];
}

function isWholeWord(value: string, before = '', after = ''): boolean {
  // A long value is no part of another word by chance.
  if (value.length >= 12) return true;
  return !/^\w\w$/.test(before + value.charAt(0)) && !/^\w\w$/.test(value.slice(-1) + after);
}

function isQuoted(_: string, before = '', after = ''): boolean {
  return /^(?:""|''|``|\(\)|"\\)$/.test(before + after);
}
