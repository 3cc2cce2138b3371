// Each `Sentry.init` adds listeners to the process, which hot reload would pile up.

import { get, put, safely } from '@causeline/core/base';
import type { WatchInit } from '../init-sdk.js';

/** The key, on a client, of the process listeners that came with it. */
const LISTENERS: unique symbol = /* @__PURE__ */ Symbol.for('causeline.sentry.listeners');

type Listener = readonly [event: string, callback: () => void];

interface Process {
  eventNames(): string[];
  listeners(event: string): (() => void)[];
  off(...listener: Listener): void;
}

/** Removes each process listener of a replaced client that the new client has added again. */
export const retireListeners: WatchInit = () => {
  const known = new Set(processListeners().map(([, callback]) => callback));
  return (client, retired) => {
    const added = processListeners().filter(([, callback]) => !known.has(callback));
    put(client, LISTENERS, added, false);
    const sources = new Set(added.map(([, callback]) => callback.toString()));
    for (const listener of (get(retired, LISTENERS) ?? []) as Listener[])
      if (sources.has(listener[1].toString())) nodeProcess()?.off(...listener);
  };
};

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
