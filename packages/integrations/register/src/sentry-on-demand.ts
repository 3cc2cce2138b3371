import type { Adapter, AdapterTools } from '@causeline/core';
import { safely } from '@causeline/core/base';
import { sentry } from '@causeline/sentry';
import { watchSentry } from './watch-sentry.js';

interface Sdk {
  init(options: object): unknown;
  getClient(): unknown;
}

/**
 * Loads the SDK at the first report, or as soon as the app uses it: the app's client catches errors
 * by itself, and must know by then to drop its copies. The load is synchronous because that client's
 * own handlers see a crash next.
 */
export function sentryOnDemand(load: () => unknown, dsn: string): Adapter {
  let tools: AdapterTools;
  let adapter: Adapter | undefined;
  /** The client that was set up here, for want of the app's. */
  let ownClient: unknown;
  let stopWatching: (() => void) | undefined;

  function attach(sdk: Sdk, options?: object): Adapter {
    adapter = sentry(sdk, options);
    adapter.start?.(tools);
    return adapter;
  }

  function joinApp(sdk: Sdk): void {
    const client = sdk.getClient();
    if (!client || client === ownClient) return;
    stopWatching?.();
    attach(sdk);
  }

  function loaded(): Adapter {
    if (adapter) return adapter;
    const sdk = load() as Sdk;
    joinApp(sdk);
    if (adapter) return adapter;
    // Versions 9 and 10 would otherwise take OpenTelemetry's globals, and hook the app's imports.
    const own = attach(sdk, { dsn, skipOpenTelemetrySetup: true, registerEsmLoaderHooks: false });
    ownClient = sdk.getClient();
    return own;
  }

  return {
    name: 'sentry',
    destination: () => dsn,
    start(given) {
      tools = given;
      stopWatching = watchSentry(() => {
        // The app's `init` may have taken over. An SDK that fails to load is told of at a report.
        const sdk = !tools.isClosing?.() && safely(load);
        if (sdk) safely(() => joinApp(sdk as Sdk));
        else stopWatching?.();
      });
    },
    context: (report, thrown) => loaded().context?.(report, thrown),
    repeat: (repeat, context) => loaded().repeat?.(repeat, context),
    send: (...attempt) => loaded().send(...attempt),
    get requestAtExit() {
      return adapter?.requestAtExit;
    },
    save: (context) => loaded().save?.(context),
    restore: (saved) => loaded().restore?.(saved),
    stop() {
      stopWatching?.();
      return adapter?.stop?.();
    },
  };
}
