// `causeline/sentry` for pages. It has the types of `index.ts`.

import { inDevelopment } from '@causeline/core/base';
import { createAdapter } from './adapter.js';
import { initSdk } from './init-sdk.js';
import { checkArguments, checkReadOptions } from './options.js';
import { adviceFor, tooOld } from './runtimes/advice.js';
import type { Runtime } from './runtimes/runtime.js';
import { acceptSpotlight } from './runtimes/spotlight.js';
import type * as forNode from './sentry.js';
import { standAlone } from './stand-alone.js';

// A bundler replaces `process.env.NODE_ENV`, and drops the checks from a production build.
declare const process: { readonly env: { readonly NODE_ENV?: string } };

export const sentry: typeof forNode.sentry = (sdk: unknown, options?: object) => {
  const help = inDevelopment(() => process.env.NODE_ENV !== 'production' && helpDeveloper);
  return createAdapter(sdk, options, help?.(sdk, options)).adapter;
};

export const sentryIntegration: typeof forNode.sentryIntegration = (options = {}) => {
  inDevelopment(() => process.env.NODE_ENV !== 'production' && checkReadOptions)?.(options);
  try {
    return standAlone(options);
  } catch (error) {
    // A throw would keep the SDK and the app from starting.
    console.warn('Causeline could not start.', error);
    return { name: 'NoCauseline' };
  }
};

/** Hot reload calls `Sentry.init` again and again, which `initSdk` is made for. */
function helpDeveloper(sdk: unknown, options: object | undefined): Runtime {
  checkArguments(sdk, options);
  return { init: initSdk, adviceFor, tooOld, onConnect: acceptSpotlight };
}
