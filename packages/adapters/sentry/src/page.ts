// `causeline/sentry` for pages, edge runtimes and React Native, which have no process that ends.
// It has the types of `index.ts`.

import { createAdapter } from './adapter.js';
import type { sentry as forServers } from './sentry.js';

export { sentryIntegration } from './public-integration.js';

export const sentry: typeof forServers = (sdk, options) => createAdapter(sdk, options);
