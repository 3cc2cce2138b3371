import type { Adapter } from '@causeline/core';
import { createAdapter } from './adapter.js';
import { prepareExit } from './at-exit/exit.js';
import { requireFor } from './at-exit/require-sdk.js';
import type { OptionsOf, SdkSource, SentryModule } from './options.js';
import { environment } from './server/environment.js';
import { retireListeners } from './server/listeners.js';

/**
 * Sends each report to Sentry as linked exceptions.
 *
 * With `options`, it calls `Sentry.init` with them, leaving out Sentry's own global handlers.
 * Without, it uses the client that the app has set up. Pass `() => import('@sentry/node')` to load
 * the SDK on the first report.
 */
export function sentry<Sentry extends SentryModule>(
  sdk: SdkSource<Sentry>,
  options?: OptionsOf<Sentry>,
): Adapter {
  return createAdapter(sdk, options, {
    environment,
    watchInit: retireListeners,
    prepareExit,
    requireSdk: requireFor(sdk, sentry),
  });
}
