import { get } from '@causeline/core/base';
import type { Client, Integration } from '@sentry/core';
import { type CauselineIntegration, INTEGRATION_NAME, createIntegration } from './integration.js';
import { type Tools, attach } from './older-copies.js';
import type { Sdk } from './sdk.js';
import { type Send, createSender } from './send.js';

/**
 * Sentry's global handlers, which Causeline's replace. `WorkerThreads` and `ChildProcess` are among
 * them because they listen for `error`, and so swallow a crash.
 */
const GLOBAL_HANDLERS = new Set([
  'OnUncaughtException',
  'OnUnhandledRejection',
  'WorkerThreads',
  'ChildProcess',
  'GlobalHandlers',
  'ReactNativeErrorHandlers',
]);

/** The adapter's hold on one client. */
export interface Connection {
  readonly client: Client;
  readonly send: Send;
  /** Whether the client was set up to send at all. */
  readonly isEnabled: boolean;
  wasSentBySentry(thrown: unknown): boolean;
  /** Serves the reporter of a later `init`, without giving up the sends under way. */
  passTo(tools: Tools): void;
  close(): void;
}

/** Calls `Sentry.init` with the app's options, less Sentry's own global handlers. */
export function initSdk(sdk: Sdk, options: object): void {
  const given = get(options, 'integrations') as
    | Integration[]
    | ((all: Integration[]) => Integration[])
    | undefined;
  sdk.init({
    ...options,
    integrations(defaults: Integration[]): Integration[] {
      const kept = defaults.filter(({ name }) => !GLOBAL_HANDLERS.has(name));
      return typeof given === 'function' ? given(kept) : [...kept, ...(given ?? [])];
    },
  });
}

export function connect(sdk: Sdk, client: Client, tools: Tools): Connection {
  // This does nothing if the app has added the integration itself, or an earlier `init` has.
  client.addIntegration(createIntegration(tools.read));
  const integration = client.getIntegrationByName(INTEGRATION_NAME) as CauselineIntegration;
  let detach = attach(integration, tools);
  const { send, stop } = createSender(sdk, client);
  return {
    client,
    send,
    isEnabled: client.getOptions().enabled !== false,
    wasSentBySentry: (thrown) => integration.sent.has(thrown as object),
    passTo(next) {
      detach = attach(integration, next);
    },
    close() {
      stop();
      detach();
    },
  };
}
