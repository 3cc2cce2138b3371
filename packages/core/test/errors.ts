import { rootOf } from '../src/model/link.js';

/** A line of `length` errors: `link 1` is thrown, and the last is `root`. */
export function line(length, root = new RangeError('root')) {
  let error = root;
  for (let index = length - 1; index > 0; index--)
    error = new Error(`link ${index}`, { cause: error });
  return error;
}

/** An error with exactly these frames. */
export function withFrames(error, ...frames) {
  error.stack = [
    `${error.name}: ${error.message}`,
    ...frames.map((frame) => `    at ${frame}`),
  ].join('\n');
  return error;
}

export const rootLink = (links) => rootOf(links);

/** How many links a chain stands for, counting those that were folded or left out. */
export function total(links) {
  return links.reduce(
    (sum, link) => sum + (link.count ?? 1) + (link.omittedAbove ?? 0) + (link.omittedBelow ?? 0),
    0,
  );
}
