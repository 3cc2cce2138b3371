// `causeline/sentry` for edge runtimes and React Native. It has the types of `index.ts`.

import { createAdapter } from './adapter.js';
import { checkArguments, checkReadOptions } from './options.js';
import { PORTABLE } from './runtimes/portable.js';
import type * as forNode from './sentry.js';
import { standAlone } from './stand-alone.js';

export const sentry: typeof forNode.sentry = (sdk: unknown, options?: object) => {
  checkArguments(sdk, options);
  return createAdapter(sdk, options, PORTABLE).adapter;
};

export const sentryIntegration: typeof forNode.sentryIntegration = (options = {}) => {
  checkReadOptions(options);
  return standAlone(options, PORTABLE);
};
