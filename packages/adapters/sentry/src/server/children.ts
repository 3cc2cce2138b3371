// The SDK's `ChildProcess` integration listens for `error` on each child, for a breadcrumb, and so swallows a
// crash. Before version 11 it does the same to each worker. Both are announced from their constructors, so
// any listener that they have by then is one that a subscriber has added.

import { get, safely } from '@causeline/core/base';
import { node } from '../at-exit/node.js';
import type { WatchInit } from '../init-sdk.js';

type Listener = (error: unknown) => void;

interface Emitter {
  listeners(event: 'error'): Listener[];
  off(event: 'error', listener: Listener): void;
  on(event: symbol, listener: Listener): void;
}

/** Lets the SDK watch a child's error without handling it. A worker's is the Node host's to report. */
export const watchChildrenOnly: WatchInit = () => {
  const moves = [
    listenersAddedOn('child_process', 'process', (child, listener) =>
      child.on(node().getBuiltinModule('node:events').errorMonitor, listener),
    ),
    listenersAddedOn('worker_threads', 'worker', () => {}),
  ];
  return (client) => moves.forEach((end) => end(client.getIntegrationByName('ChildProcess')));
};

/** Moves to `keep` the `error` listeners that `Sentry.init`'s subscribers to `channel` add. */
function listenersAddedOn(
  channel: string,
  key: string,
  keep: (emitter: Emitter, listener: Listener) => void,
): (integration: unknown) => void {
  const channels = safely(() => node().getBuiltinModule('node:diagnostics_channel'));
  let others: Listener[] = [];

  const before = (message: unknown): void =>
    void safely(() => (others = (get(message, key) as Emitter).listeners('error')));
  const after = (message: unknown): void =>
    safely(() => {
      const emitter = get(message, key) as Emitter;
      for (const listener of emitter.listeners('error').filter((one) => !others.includes(one))) {
        emitter.off('error', listener);
        keep(emitter, listener);
      }
    });

  channels?.subscribe(channel, before);
  return (integration) =>
    integration ? channels?.subscribe(channel, after) : channels?.unsubscribe(channel, before);
}
