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
import { nodeRuntime } from './runtimes/node.js';
import { standAlone } from './stand-alone.js';

/**
 * Adds each failure's chain to the event that Sentry's SDK makes of it, and masks, limits and stores that.
 *
 * With `options`, it calls `Sentry.init` with them. Without, it uses the client that the app has set up.
 * Pass `() => import('@sentry/node')` to load the SDK on the first report.
 *
 * What the SDK knew stays, such as its frames and its words for a value that is no error. Where
 * those leave something out, as `[object Response]` does, `Error fields` has it as `thrown`. A
 * cause without a stack gets the top frame of the error that holds it, or Sentry would open an
 * issue for each message.
 *
 * A masked request keeps its shape: cookies stay pairs, of which only settings such as `theme=dark`
 * keep their values, and a body stays JSON or a form.
 *
 * Your filters see every failure, except what the SDK's `Dedupe` would hide from them too. A run of
 * equal events is counted or dropped as the last one that they saw.
 *
 * At exit, Causeline reads the source lines, so a `frameContextLines` other than 0 has no effect.
 *
 * - A report that is stored before the SDK has built its event is built by the next start, without
 *   request data or `originalException`, and without source lines if the release has changed.
 * - A burst enters the SDK's pipeline 32 at a time. If over 1,000 wait for that, repeats are
 *   counted unfiltered. Past 2,000, handled errors are dropped, with a warning.
 * - On a server, an event near 1 MiB loses the source lines of deeper frames, then its oldest
 *   breadcrumbs.
 */
export function sentry<Sentry extends SentryModule>(
  sdk: SdkSource<Sentry>,
  options?: OptionsOf<Sentry>,
): Adapter;
/** The same for one client: `sentry(Sentry.init({ dsn }))`. A bundler can then drop the rest of the SDK. */
export function sentry(client: SentryClient | undefined): Adapter;
export function sentry(sdk: unknown, options?: object): Adapter {
  checkArguments(sdk, options);
  return sendingAtExit(createAdapter(sdk, options, nodeRuntime()), requireFor(sdk, sentry));
}

/**
 * Gives the events of a plain `Sentry.init` their whole chains, redacted unless `redact` is false.
 * It needs no `init` of Causeline's. Every form of `sentry()` already includes it.
 */
export function sentryIntegration(options: ReadOptions = {}): { name: string } {
  checkReadOptions(options);
  return standAlone(options, nodeRuntime());
}
