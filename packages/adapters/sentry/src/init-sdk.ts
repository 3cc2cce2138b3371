import { get, put } from '@causeline/core/base';
import type { Integration } from '@sentry/core';
import type { Sdk } from './sdk.js';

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

/** The key, on a client that was set up here, of the process listeners that came with it. */
const LISTENERS: unique symbol = /* @__PURE__ */ Symbol.for('causeline.sentry.listeners');

type Listener = readonly [event: string, callback: () => void];

interface Process {
  eventNames(): string[];
  listeners(event: string): (() => void)[];
  off(...listener: Listener): void;
}

/** Calls `Sentry.init` with the app's options, less Sentry's own global handlers. */
export function initSdk(sdk: Sdk, options: object): void {
  const given = get(options, 'integrations') as
    | Integration[]
    | ((all: Integration[]) => Integration[])
    | undefined;
  replacingListeners(sdk, () =>
    sdk.init?.({
      ...options,
      integrations(defaults: Integration[]): Integration[] {
        const kept = defaults.filter(({ name }) => !GLOBAL_HANDLERS.has(name));
        return typeof given === 'function' ? given(kept) : [...kept, ...(given ?? [])];
      },
    }),
  );
}

/**
 * Each `Sentry.init` adds listeners to the process, and hot reload calls it again and again. Those of
 * the client before are taken out where the new one has their like. The rest serve every client.
 */
function replacingListeners(sdk: Sdk, init: () => void): void {
  const process = get(globalThis, 'process') as Process;
  if (!get(process, 'eventNames')) return init();
  const listeners = (): Listener[] =>
    process
      .eventNames()
      .flatMap((event) => process.listeners(event).map((callback) => [event, callback] as const));

  const previous = sdk.getClient();
  const known = new Set(listeners().map(([, callback]) => callback));
  init();
  const client = sdk.getClient();
  if (!client || client === previous) return;
  const added = listeners().filter(([, callback]) => !known.has(callback));
  put(client, LISTENERS, added, false);

  const earlier = get(previous, LISTENERS) as Listener[] | undefined;
  if (!earlier) return;
  // The logs and sessions that it holds back would have been sent by those listeners.
  previous?.emit('flush');
  const sources = new Set(added.map(String));
  for (const listener of earlier) if (sources.has(String(listener))) process.off(...listener);
}
