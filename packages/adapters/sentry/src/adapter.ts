import type { Adapter, Outcome, Redactor, Report } from '@causeline/core';
import { get, getText, isObject, later } from '@causeline/core/base';
import { isCrash } from '@causeline/core/for-adapters';
import {
  type CaptureContext,
  ambientContext,
  restoreContext,
  saveContext,
} from './capture-context.js';
import { type Connection, connect, initSdk } from './connection.js';
import { type Tools, completeTools } from './older-copies.js';
import type { Sdk } from './sdk.js';

/** A Sentry SDK as a whole: what `import * as Sentry from '@sentry/node'` gives. */
interface SentryModule {
  init(options: never): unknown;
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
  options?: NonNullable<Parameters<Sentry['init']>[0]>,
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

function createAdapter(source: unknown, options: object | undefined): Adapter<CaptureContext> {
  let tools: Tools;
  let sdk: Sdk | undefined;
  let loading: Promise<void> | undefined;
  let connection: Connection | undefined;

  function adopt(module: unknown): void {
    sdk = sdkIn(module);
    if (sdk && options && (!sdk.getClient() || sdk.getClient() !== connection?.client))
      initSdk(sdk, options);
  }

  /** The app may set Sentry up after Causeline, or do so again. */
  function connected(): Connection | undefined {
    // While a replaced reporter finishes its flush, the current client is its successor's.
    if (connection && tools.isClosing()) return connection;
    const client = sdk?.getClient();
    if (sdk && client && client !== connection?.client) {
      connection?.close();
      connection = connect(sdk, client, tools);
    }
    return connection;
  }

  /** Says once what is missing, if anything is. */
  function isUsable(): boolean {
    const client = connected()?.client;
    const fix = !sdk
      ? 'the Sentry SDK is missing. Install @sentry/node or @sentry/browser and pass it to sentry()'
      : !client
        ? 'Sentry is not set up. Call Sentry.init, or pass its options: sentry(Sentry, { dsn })'
        : !client.getDsn() && connection?.isEnabled
          ? 'Sentry has no valid DSN. Pass one: sentry(Sentry, { dsn })'
          : undefined;
    if (fix) tools.warn(`${fix}. Until then, errors are printed`);
    return !fix;
  }

  /** A stored report has no thrown value, and so no redactor of its own. */
  function redactorFor({ redactor }: CaptureContext): Redactor {
    return redactor ?? tools.redactorFor(undefined);
  }

  function deliver(report: Report, context: CaptureContext): Outcome | PromiseLike<Outcome> {
    if (!isUsable()) {
      // What an earlier process stored is kept for one that can send it.
      if (context.origin ?? context.event) return 'retry';
      tools.print(report);
    }
    if (!connection?.client.getDsn() || !connection.isEnabled) return 'delivered';
    // The app has closed the client. The outbox keeps the report for the next start.
    if (connection.client.getOptions().enabled === false) return 'retry';
    const occurrences = report.occurrences - (context.isSent ? 1 : 0);
    return occurrences > 0
      ? connection.send({ ...report, occurrences }, context, redactorFor(context))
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
    connected()?.client.getOptions() ?? { ...environment(), ...options };

  return {
    name: 'sentry',
    destination: () => getText(options, 'dsn') ?? getText(settings(), 'dsn'),
    start(given) {
      tools = completeTools(given);
      connection?.passTo(tools);
      if (typeof source === 'function') return;
      adopt(source);
      if (options || !sdk) isUsable();
      else if (!connected()) later(0, connected);
    },
    context: (report, thrown) => ({
      thrown,
      redactor: tools.redactorFor(thrown),
      ...(sdk && ambientContext(sdk)),
      isSent: !isCrash(report) && connected()?.wasSentBySentry(thrown) === true,
    }),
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
      if (!tools.isClosing()) return;
      connection?.close();
      connection = undefined;
    },
  };
}

/** A CommonJS build that is loaded with `import()` may have everything under `default`. */
function sdkIn(module: unknown): Sdk | undefined {
  return [module, get(module, 'default')].find(
    (sdk): sdk is Sdk => typeof get(sdk, 'getClient') === 'function',
  );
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
