// A page makes too few reports for a cache to be worth its code or its memory.

import type * as full from './memoize.js';

export const memoize: typeof full.memoize = (compute) => compute;

export const memoizeLatest: typeof full.memoizeLatest = memoize;

export const memoizeWith: typeof full.memoizeWith = (compute) => (owner) => (text) =>
  compute(text, owner);
