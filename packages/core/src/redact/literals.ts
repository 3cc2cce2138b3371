import { MASK } from '../model/mask.js';

/** A shorter value would match all over a message. */
export const MIN_LITERAL = 4;

/**
 * Masks known values in a text. Each of `anywhere` is masked wherever it stands as a whole word.
 * Each of `quoted` may be an ordinary word too, and is masked only between quotes or brackets.
 */
export function literalMask(
  anywhere: Iterable<string>,
  quoted: Iterable<string> = [],
): (text: string) => string {
  const literals = [
    ...[...anywhere].flatMap(spellings).map((value) => [value, isWholeWord] as const),
    ...[...quoted].map((value) => [value, isQuoted] as const),
  ].sort(([a], [b]) => b.length - a.length);

  return (input) =>
    literals.reduce(
      (text, [value, isIt]) =>
        text.includes(value) && !MASK.includes(value)
          ? text.replaceAll(value, (_, at: number) =>
              isIt(value, text[at - 1], text[at + value.length]) ? MASK : value,
            )
          : text,
      input,
    );
}

/** A value as it is, inside JSON, and inside an address. */
function spellings(value: string): string[] {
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
