// `causeline/sentry` for pages, edge runtimes and React Native, which have no process that ends.
// It has the types of `index.ts`.

import { inDevelopment } from '@causeline/core/base';
import { createAdapter } from './adapter.js';
import { checkArguments, checkReadOptions } from './options.js';
import type * as forServers from './sentry.js';
import { standAlone } from './stand-alone.js';

// A bundler replaces `process.env.NODE_ENV`, and drops the checks from a production build.
declare const process: { readonly env: { readonly NODE_ENV?: string } };

export const sentry: typeof forServers.sentry = (sdk: unknown, options?: object) => {
  inDevelopment(() => process.env.NODE_ENV !== 'production' && checkArguments)?.(sdk, options);
  return createAdapter(sdk, options).adapter;
};

export const sentryIntegration: typeof forServers.sentryIntegration = (options = {}) => {
  inDevelopment(() => process.env.NODE_ENV !== 'production' && checkReadOptions)?.(options);
  return standAlone(options);
};
