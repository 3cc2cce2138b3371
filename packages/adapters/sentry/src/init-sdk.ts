import type { AdapterTools } from '@causeline/core';
import { get, put } from '@causeline/core/base';
import type { Client, Integration } from '@sentry/core';
import { type Sdk, packageOf } from './sdk.js';

/**
 * Sentry's handlers that decide whether the app lives. Without them the runtime does. `WorkerThreads` is
 * among them because it listens for `error`, and so swallows a crash. The Node host reports what it would.
 */
const GLOBAL_HANDLERS = new Set([
  'OnUncaughtException',
  'OnUnhandledRejection',
  'WorkerThreads',
  'ReactNativeErrorHandlers',
]);

/** How long a crash that has arrived waits for whatever else the client had yet to send. */
const REST_MS = 500;

/** Marks a client that was set up here. */
const IS_OURS: unique symbol = /* @__PURE__ */ Symbol.for('causeline.sentry.ours');

/** Called before `Sentry.init`. What it returns is called with the new client, and the one that is retired. */
export type WatchInit = () => (client: Client, retired: Client | undefined) => void;

/**
 * Calls `Sentry.init` with the app's options, less those handlers. Hot reload does so
 * again and again, so a client that was set up here before is retired. It is not closed, as that would
 * stop its reports under way, and in versions 9 and 10 the tracing of every later client.
 */
export function initSdk(
  sdk: Sdk,
  options: object,
  warn: AdapterTools['warn'],
  watchers: readonly WatchInit[] = [],
): void {
  if (!sdk.init)
    return warn(
      "this Sentry SDK has no init, so the options given to sentry() are not used. Give them to the SDK's withSentry, and call sentry(Sentry)",
    );
  const given = get(options, 'integrations') as
    | Integration[]
    | ((all: Integration[]) => Integration[])
    | undefined;
  // An app that gives `onFatalError` needs the integration that calls it.
  const wanted = get(options, 'onFatalError') && 'OnUncaughtException';
  const previous = sdk.getClient();
  // Next's `init` keeps a client that it finds. The others warn of it, and hook imports once more.
  const isAgain = previous && isSetUpHere(previous) && packageOf(previous).name !== 'nextjs';
  if (isAgain) sdk.getCurrentScope?.().setClient(undefined);

  const afterInit = watchers.map((watch) => watch());
  sdk.init({
    ...options,
    ...(isAgain && { registerEsmLoaderHooks: false }),
    integrations(defaults: Integration[]): Integration[] {
      const kept = defaults.filter(({ name }) => !GLOBAL_HANDLERS.has(name) || name === wanted);
      return typeof given === 'function' ? given(kept) : [...kept, ...(given ?? [])];
    },
  });
  const client = sdk.getClient();
  if (!client || client === previous) return;
  put(client, IS_OURS, true, false);
  // The previous client's buffered logs and sessions would otherwise never be sent.
  if (isAgain) previous.emit('flush');
  for (const after of afterInit) after(client, isAgain ? previous : undefined);
}

export function isSetUpHere(client: Client): boolean {
  return IS_OURS in client;
}

/** Flushes sessions, logs and spans after a crash, as the handlers that `initSdk` removes would. */
export function sendTheRest(client: Client): Promise<unknown> | undefined {
  if (!isSetUpHere(client)) return undefined;
  client.emit('flush');
  return Promise.resolve(client.getTransport()?.flush(REST_MS)).catch(() => {});
}
