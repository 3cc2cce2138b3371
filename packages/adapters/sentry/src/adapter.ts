import type { Adapter, Outcome, Redactor, Report } from '@causeline/core';
import { get, getText, isObject } from '@causeline/core/base';
import { isCrash } from '@causeline/core/for-adapters';
import {
  type CaptureContext,
  ambientContext,
  restoreContext,
  saveContext,
} from './capture-context.js';
import type { Connection } from './connection.js';
import { type Connections, createConnections } from './connections.js';
import { initSdk } from './init-sdk.js';
import { type Tools, completeTools } from './older-copies.js';
import { type Sdk, sdkIn } from './sdk.js';

/** A Sentry SDK as a whole: what `import * as Sentry from '@sentry/node'` gives. */
interface SentryModule {
  init?(options: never): unknown;
  getClient(): unknown;
}

/**
 * Sends each report to Sentry as linked exceptions.
 *
 * With `options`, it calls `Sentry.init` with them, leaving out Sentry's own global handlers.
 * Without, it uses the client that the app has set up. Pass `() => import('@sentry/node')` to load
 * the SDK on the first report.
 */
export function sentry<Sentry extends SentryModule>(
  sdk: Sentry | (() => Sentry | PromiseLike<Sentry>) | undefined,
  options?: Sentry extends { init(options: infer Options): unknown } ? NonNullable<Options> : never,
): Adapter {
  if (sdk && typeof sdk !== 'function' && !sdkIn(sdk)) {
    throw new TypeError(
      "Causeline sentry: pass the SDK first, as in sentry(Sentry, { dsn }) or sentry(() => import('@sentry/node'), { dsn }).",
    );
  }
  if (options !== undefined && !isObject(options)) {
    throw new TypeError('Causeline sentry: the options must be an object, such as { dsn }.');
  }
  return createAdapter(sdk, options);
}

/** A report goes through the client that was current at its capture, while that is open. */
type Context = CaptureContext & { readonly connection?: Connection | undefined };

function createAdapter(source: unknown, options: object | undefined): Adapter<Context> {
  let tools: Tools;
  let sdk: Sdk | undefined;
  let loading: Promise<void> | undefined;
  let connections: Connections | undefined;

  /** Whether Sentry's own crash handler was left out. */
  const ownsClient = (): boolean => !!options && !!sdk?.init;

  function adopt(module: unknown): void {
    sdk = sdkIn(module);
    if (!sdk) return;
    connections ??= createConnections(sdk, tools);
    if (options && !sdk.init) {
      tools.warn(
        "this Sentry SDK has no init, so the options given to sentry() are not used. Give them to the SDK's withSentry, and call sentry(Sentry)",
      );
    } else if (options && !connections.isConnected()) initSdk(sdk, options);
    if (!connections.current()) connections.awaitClients();
  }

  /** Says once what is missing, if anything is. */
  function isUsable(connection: Connection | undefined): boolean {
    const fix = !sdk
      ? 'the Sentry SDK is missing. Install @sentry/node or @sentry/browser and pass it to sentry()'
      : !connection
        ? `Sentry is not set up. ${sdk.init ? 'Call Sentry.init, or pass its options: sentry(Sentry, { dsn })' : 'Wrap the handler in Sentry.withSentry'}`
        : connection.isEnabled && !connection.hasReceiver
          ? 'Sentry has no valid DSN. Pass one: sentry(Sentry, { dsn })'
          : undefined;
    if (fix) tools.warn(`${fix}. Until then, errors are printed`);
    return !fix;
  }

  /** A stored report has no thrown value, and so no redactor of its own. */
  function redactorFor({ redactor }: CaptureContext): Redactor {
    return redactor ?? tools.redactorFor(undefined);
  }

  function deliver(report: Report, context: Context): Outcome | PromiseLike<Outcome> {
    const connection = context.connection?.isOpen() ? context.connection : connections?.current();
    if (!isUsable(connection)) {
      // What an earlier process stored is kept for one that can send it.
      if (context.origin ?? context.event) return 'retry';
      tools.print(report);
    }
    if (!connection?.hasReceiver || !connection.isEnabled) return 'delivered';
    // The app has closed the client. The outbox keeps the report for the next start.
    if (!connection.isOpen()) return 'retry';
    const occurrences = report.occurrences - (context.sentBySdk ?? 0);
    return occurrences > 0
      ? connection.send({ ...report, occurrences }, context, redactorFor(context), ownsClient())
      : 'delivered';
  }

  async function load(): Promise<void> {
    try {
      adopt(await (source as () => unknown)());
    } catch (error) {
      if (/MODULE_NOT_FOUND$/.test(getText(error, 'code') ?? '')) return;
      // A chunk that the network failed to bring may come next time.
      loading = undefined;
      throw error;
    }
  }

  const settings = (): unknown =>
    connections?.current()?.client.getOptions() ?? { ...environment(), ...options };

  return {
    name: 'sentry',
    destination: () => getText(options, 'dsn') ?? getText(settings(), 'dsn'),
    start(given) {
      tools = completeTools(given);
      connections?.passTo(tools);
      if (typeof source === 'function') return;
      adopt(source);
      if (ownsClient() || !sdk) isUsable(connections?.current());
    },
    context(report, thrown) {
      const { id, handled, group } = report;
      const connection = connections?.current();
      const seen = connection?.notice({ id, thrown, handled, group, isCrash: isCrash(report) });
      return {
        report,
        thrown,
        redactor: tools.redactorFor(thrown),
        ...(sdk && ambientContext(sdk)),
        connection,
        double: seen?.double,
        sentBySdk: seen?.isSent ? 1 : 0,
      };
    },
    repeat(repeat, context) {
      const failure = { ...repeat, group: context?.report?.group, isCrash: false };
      if (connections?.current()?.notice(failure).isSent && context)
        context.sentBySdk = (context.sentBySdk ?? 0) + 1;
    },
    send(report, context = {}) {
      if (sdk || typeof source !== 'function') return deliver(report, context);
      return (loading ??= load()).then(
        () => deliver(report, context),
        (error: unknown) => {
          tools.warn('the Sentry SDK could not be loaded, so errors are printed and kept', error);
          tools.print(report);
          return 'retry';
        },
      );
    },
    save: (context) => saveContext(context, settings(), redactorFor(context)),
    restore: restoreContext,
    stop() {
      // The same adapter may have been given to a second `init`.
      if (tools.isClosing()) connections?.close();
    },
  };
}

/** The settings that `@sentry/node` will take from the environment once it is loaded. */
function environment(): object {
  const variables = get(get(globalThis, 'process'), 'env');
  return {
    dsn: getText(variables, 'SENTRY_DSN'),
    release: getText(variables, 'SENTRY_RELEASE'),
    environment: getText(variables, 'SENTRY_ENVIRONMENT'),
  };
}
