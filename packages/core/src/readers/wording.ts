// What is left of a text once the parts that vary between repeats of one failure are taken out.

const WORD = /[\w.@-]+/g;

// 1042, 4f9a77e1, ada@shop.test, and the hash in Cart-CqXwLmPa.js
const ID = /[\d@]|[.-][\w-]{8}\.(?:m?js|css)\b/;

// orders_v2, S3_BUCKET, oauth2Token, worker-7: words, and one number that ends one of them
const NUMBERED_NAME =
  /^(?![\da-f.-]+$|[\dA-F.-]+$)(?:[a-z][a-z_.-]*|[A-Z][A-Z_.-]*|[A-Z]?[a-z]+(?:[A-Z][a-z]{2,})*)\d+(?:(?:[_.-][A-Za-z]+)*|(?:[A-Z][a-z]{2,})+)\.?$/;

// ORA-12541 and E11000 are codes. ORD-1042 looks the same, and is an id.
const CODE = /\b[A-Z]{1,6}-?\d{3,5}(?![\w-])/g;

// HTTP 503, exit code 2, "404 Not Found"
const STATUS =
  /(?:\b(?:HTTP|status|code|errno|returned|respon(?:ded|se)|with)\b\W{1,2}|^(?=[1-5]\d\d [A-Z]))(\d{1,3})\b/gi;

/** A long message says most at its two ends: a statement comes first, and what is wrong with it last. */
const END = 400;

const MAX_NAME = 64;

/** A text with `#` for each id and for the number in a name, but for the words that `kept` matches. */
export function withoutIds(text: string, kept?: RegExp): string {
  return text.replace(WORD, (word) => {
    if (!ID.test(word) || kept?.test(word)) return word;
    return word.length <= MAX_NAME && NUMBERED_NAME.test(word) ? word.replace(/\d+/, '#') : '#';
  });
}

/**
 * A message without its ids and numbers. A status stays, as it is part of what went wrong. What may be
 * a code is added as a quoted value, so that it is counted apart and makes no group of its own.
 */
export function wordingOf(message: string): string {
  const ends =
    message.length > 2 * END ? `${message.slice(0, END)} ${message.slice(-END)}` : message;
  if (!ID.test(ends)) return ends;
  return `${withoutIds(ends)} ${ends.match(STATUS)?.join() ?? ''}\n"${ends.match(CODE)?.join() ?? ''}"`;
}

/** A text with `#` for each quoted value. */
export function withoutQuoted(text: string): string {
  return text.replace(/"[^"\n]*"|'[^'\n]*'/g, '#');
}
