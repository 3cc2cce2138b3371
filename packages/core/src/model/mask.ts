/** What stands where a secret stood. */
export const MASK = '[redacted]';

/** What stands for a field that is never sent, such as a request's body. */
export const OMITTED = '[omitted]';

/** Gives a text with its secrets masked. */
export type Mask = (text: string) => string;
