import { MASK } from '../model/mask.js';

// After a scheme, what looks like one is the user and the host of an address.
const EMAIL =
  /(:\/\/)?[\w.%+\u00c0-\u1fff-]{1,64}(?:@|%40)((?:[a-z\d\u00c0-\u1fff-]{1,63}\.){1,8}[a-z]{2,24})/gi;

// logo@2x.png, react@19.0.0.tgz
const VERSION = /^\d+(?:x\.|\.\d)/;

/** Masks the e-mail addresses of a text, but for those that `except` holds too. */
export function maskEmails(text: string, except = ''): string {
  if (!/@|%40/.test(text)) return text;
  return text.replace(EMAIL, (match, scheme: string | undefined, domain: string) =>
    scheme || VERSION.test(domain) || match.startsWith('git@') || except.includes(match)
      ? match
      : MASK,
  );
}

/** Masks the addresses in a URL's query. They are there to be looked up, and not to be read. */
export function maskEmailsInQueries(text: string): string {
  return text.replace(/[?&][\w.%[\]-]{1,64}=[^\s&#"'`]+/g, (pair) => maskEmails(pair));
}

export function isEmail(text: string): boolean {
  return text.length < 256 && maskEmails(text) === MASK;
}
