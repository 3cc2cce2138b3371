import type { Adapter, ReadOptions } from '@causeline/core';
import { createAdapter } from './adapter.js';
import { sendingAtExit } from './at-exit/adapter.js';
import { requireFor } from './at-exit/require-sdk.js';
import {
  type OptionsOf,
  type SdkSource,
  type SentryClient,
  type SentryModule,
  checkArguments,
  checkReadOptions,
} from './options.js';
import { nodeParts } from './parts/node.js';
import { standAlone } from './stand-alone.js';

/**
 * Adds each failure's chain to the event that Sentry's SDK makes of it, and masks, limits and stores that.
 *
 * With `options`, it calls `Sentry.init` with them. Without, it uses the client that the app has set up.
 * Pass `() => import('@sentry/node')` to load the SDK on the first report.
 */
export function sentry<Sentry extends SentryModule>(
  sdk: SdkSource<Sentry>,
  options?: OptionsOf<Sentry>,
): Adapter;
/** The same for one client: `sentry(Sentry.init({ dsn }))`. A bundler can then drop the rest of the SDK. */
export function sentry(client: SentryClient | undefined): Adapter;
export function sentry(sdk: unknown, options?: object): Adapter {
  checkArguments(sdk, options);
  return sendingAtExit(createAdapter(sdk, options, nodeParts()), requireFor(sdk, sentry));
}

/**
 * Gives the events of a plain `Sentry.init` their whole chains, redacted unless `redact` is false.
 * It needs no `init` of Causeline's. Every form of `sentry()` already includes it.
 */
export function sentryIntegration(options: ReadOptions = {}): { name: string } {
  checkReadOptions(options);
  return standAlone(options, nodeParts());
}
