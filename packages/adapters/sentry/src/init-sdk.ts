import { get, put, safely } from '@causeline/core/base';
import type { Client, Integration } from '@sentry/core';
import { type Sdk, packageOf } from './sdk.js';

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

/**
 * Calls `Sentry.init` with the app's options, less Sentry's own global handlers. Hot reload does so
 * again and again, so a client that was set up here before is retired. It is not closed, as that would
 * stop its reports under way, and in versions 9 and 10 the tracing of every later client.
 */
export function initSdk(sdk: Sdk, options: object): void {
  const given = get(options, 'integrations') as
    | Integration[]
    | ((all: Integration[]) => Integration[])
    | undefined;
  const previous = sdk.getClient();
  const earlier = get(previous, LISTENERS) as Listener[] | undefined;
  // Next's `init` keeps a client that it finds. The others warn of it, and hook imports once more.
  const isAgain = previous && earlier && packageOf(previous).name !== 'nextjs';
  if (isAgain) sdk.getCurrentScope().setClient(undefined);

  const known = new Set(processListeners().map(([, callback]) => callback));
  sdk.init?.({
    ...options,
    ...(isAgain && { registerEsmLoaderHooks: false }),
    integrations(defaults: Integration[]): Integration[] {
      const kept = defaults.filter(({ name }) => !GLOBAL_HANDLERS.has(name));
      return typeof given === 'function' ? given(kept) : [...kept, ...(given ?? [])];
    },
  });
  const client = sdk.getClient();
  if (!client || client === previous) return;
  const added = processListeners().filter(([, callback]) => !known.has(callback));
  put(client, LISTENERS, added, false);
  if (isAgain) retire(previous, earlier, added);
}

/** Takes out a client's listeners where its successor has their like. The rest serve every client. */
function retire(client: Client, own: readonly Listener[], successors: readonly Listener[]): void {
  // The logs and sessions that it holds back would have been sent by those listeners.
  client.emit('flush');
  const sources = new Set(successors.map(([, callback]) => callback.toString()));
  for (const listener of own)
    if (sources.has(listener[1].toString())) nodeProcess()?.off(...listener);
}

function processListeners(): Listener[] {
  const process = nodeProcess();
  return (process?.eventNames() ?? []).flatMap((event) =>
    (process?.listeners(event) ?? []).map((callback) => [event, callback] as const),
  );
}

/** Bundlers and edge runtimes have a `process` too, which takes no listeners. */
function nodeProcess(): Process | undefined {
  const process = get(globalThis, 'process') as Process;
  return safely(() => process.eventNames()) && process;
}
