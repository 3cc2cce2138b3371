import type { Adapter, AdapterTools } from '@causeline/core';
import { sentry } from '@causeline/sentry';

interface Sdk {
  init(options: object): unknown;
  getClient(): unknown;
}

/**
 * Loads the SDK at the first report, and uses the app's client if it has set one up. The load is
 * synchronous because that client's own handlers see a crash next, and must know to drop their copy.
 */
export function sentryOnDemand(load: () => unknown, dsn: string): Adapter {
  let tools: AdapterTools;
  let adapter: Adapter | undefined;

  function loaded(): Adapter {
    if (adapter) return adapter;
    const sdk = load() as Sdk;
    // Versions 9 and 10 would otherwise take OpenTelemetry's globals, and hook the app's imports.
    const options = { dsn, skipOpenTelemetrySetup: true, registerEsmLoaderHooks: false };
    adapter = sentry(sdk, sdk.getClient() ? undefined : options);
    adapter.start?.(tools);
    return adapter;
  }

  return {
    name: 'sentry',
    destination: () => dsn,
    start(given) {
      tools = given;
    },
    context: (report, thrown) => loaded().context?.(report, thrown),
    send: (report, context) => loaded().send(report, context),
    save: (context) => loaded().save?.(context),
    restore: (saved) => loaded().restore?.(saved),
    stop: () => adapter?.stop?.(),
  };
}
