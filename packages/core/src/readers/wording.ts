// What is left of a text once the parts that vary between repeats of one failure are taken out.

const WORD = /[\w.@-]+/g;

// 1042, 4f9a77e1, ada@shop.test, and the hash in Cart-CqXwLmPa.js
const ID = /[\d@]|[.-][\w-]{8}\.(?:m?js|css)\b/;

// HTTP 503, exit code 2, "404 Not Found"
const STATUS =
  /(?:\b(?:HTTP|status|code|errno|returned|responded|with)\b\W{1,2}|^(?=[1-5]\d\d [A-Z]))(\d{1,3})\b/gi;

/** A long message says most at its two ends: a statement comes first, and what is wrong with it last. */
const END = 400;

/** A text with `#` for each id, but for those that `kept` matches. */
export function withoutIds(text: string, kept?: RegExp): string {
  return text.replace(WORD, (word) => (ID.test(word) && !kept?.test(word) ? '#' : word));
}

/** A message without its ids and numbers. A status stays, as it is part of what went wrong. */
export function wordingOf(message: string): string {
  const ends =
    message.length > 2 * END ? `${message.slice(0, END)} ${message.slice(-END)}` : message;
  if (!ID.test(ends)) return ends;
  return `${withoutIds(ends)} ${ends.match(STATUS)?.join() ?? ''}`;
}

/** A text with `#` for each quoted value. */
export function withoutQuoted(text: string): string {
  return text.replace(/"[^"\n]*"|'[^'\n]*'/g, '#');
}
