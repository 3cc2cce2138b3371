import { checkOptions as check } from './check-options.js';
import { inDevelopment } from './platform.js';

declare const process: { readonly env: { readonly NODE_ENV?: string } };

export * from './check-options.js';

/** A wrong option must not keep a page from starting for its users. */
export const checkOptions: typeof check = (...args) =>
  inDevelopment(() => process.env.NODE_ENV !== 'production' && check)?.(...args);
