import { inDevelopment } from '@causeline/core/base';
import { checkSdk as check } from './sdk.js';

declare const process: { readonly env: { readonly NODE_ENV?: string } };

export * from './sdk.js';

/** In production, the adapter warns of a wrong SDK when it comes to use it. */
export const checkSdk: typeof check = (...args) =>
  inDevelopment(() => process.env.NODE_ENV !== 'production' && check)?.(...args);
