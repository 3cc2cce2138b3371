import { inDevelopment } from '../base/platform.js';
import { createDebug as create } from './debug.js';

declare const process: { readonly env: { readonly NODE_ENV?: string } };

/** Only a page in development tells of each decision. */
export const createDebug: typeof create = (...parts) =>
  inDevelopment(() => process.env.NODE_ENV !== 'production' && create)?.(...parts);
