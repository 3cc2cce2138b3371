import type { Adapter } from '@causeline/core';
import { safely } from '@causeline/core/base';
import {
  nodeRuntime,
  createAdapter,
  isSetUpHere,
  sendingAtExit,
} from '@causeline/sentry/for-register';
import { beforeFramework } from './frameworks.js';
import { watchSentry } from './watch-sentry.js';

/**
 * Loads the SDK at the first report, before a server's framework, or as soon as the app has set it up: a
 * client catches errors by itself. The load is synchronous because that client's own handlers see a crash next.
 */
export function sentryOnDemand(load: () => unknown, dsn: string): Adapter {
  // Versions 9 and 10 would otherwise take OpenTelemetry's globals, and hook the app's imports.
  const options = { dsn, skipOpenTelemetrySetup: true, registerEsmLoaderHooks: false };
  const sentry = createAdapter(load, options, { ...nodeRuntime(), keepsClient: true });
  const adapter = sendingAtExit(sentry);
  const { start } = adapter;
  let stopWatching: (() => void) | undefined;
  let stopWaiting: (() => void) | undefined;

  adapter.start = (tools) => {
    start?.(tools);
    stopWatching = watchSentry(() => {
      // The app's `init` may have taken over. An SDK that fails to load is told of at a report.
      const sdk = !tools.isClosing?.() && (safely(load) as { getClient(): unknown } | undefined);
      if (sdk) safely(() => sdk.getClient() && sentry.adopt(sdk));
      const client = sdk && sentry.current()?.client;
      if (!sdk || (client && !isSetUpHere(client))) stopWatching?.();
    });
    stopWaiting = beforeFramework(() => tools.isClosing?.() || sentry.loader.load());
  };
  adapter.stop = () => (stopWatching?.(), stopWaiting?.());
  return adapter;
}
