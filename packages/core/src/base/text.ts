/** How far past its limit a text is masked, so that a secret on the boundary is seen whole. */
const MASK_MARGIN = 4096;

/**
 * Masks a text, then cuts it to `limit` characters, a mark with the count included.
 * The cost depends on `limit`, not on the text.
 */
export function cut(text: string, limit: number, mask?: (text: string) => string): string {
  const window = text.slice(0, limit + MASK_MARGIN);
  const unread = text.length - window.length;
  let masked = mask ? mask(window) : window;
  if (!unread && masked.length <= limit) return masked;

  // A text that was cut before still counts what it lost then.
  const [oldMark = '', lost = 0] = /… \[(\d+) more characters\]$/.exec(text.slice(-40)) ?? [];
  const length = masked.length + unread + Number(lost) - oldMark.length;
  // Masks can shrink the window until its last word shows, which may be the front of a secret.
  if (unread && masked.length < window.length) {
    masked = masked.slice(0, Math.max(masked.lastIndexOf(' '), masked.length - MASK_MARGIN, 0));
  }
  const head = masked
    .slice(0, Math.max(0, limit - cutMark(length).length))
    .replace(/[\ud800-\udbff]$/, '');
  // Joining copies. With `+`, the slice would keep the whole original in memory.
  return [head, cutMark(length - head.length)].join('');
}

function cutMark(count: number): string {
  return `… [${count} more characters]`;
}

/** Writes line breaks, terminal escapes and direction overrides as visible text. */
export function oneLine(text: string): string {
  return text.replace(/[\0-\b\n-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]/g, (control) =>
    control === '\n' ? '\\n' : `\\u${control.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** `1 link`, `2 links`. */
export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

/** A 64-bit digest in hexadecimal, for telling texts apart. It is not for keeping them secret. */
export function digest(text: string): string {
  let high = 0x811c9dc5;
  let low = text.length;
  for (let index = 0; index < text.length; index++) {
    const unit = text.charCodeAt(index);
    high = Math.imul(high ^ unit, 0x01000193);
    low = Math.imul(low ^ unit ^ (high >>> 15), 0x9e3779b1);
  }
  return hex(high) + hex(low);
}

function hex(word: number): string {
  return (word >>> 0).toString(16).padStart(8, '0');
}
