import { get, put, safely } from '@causeline/core/base';
import type { Client } from '@sentry/core';

/** The key, on a client, of its listeners. Every `init` and every copy of Causeline shares one wrapper. */
const LISTENERS: unique symbol = /* @__PURE__ */ Symbol.for('causeline.sentry.beforeClose');

/** It may give a promise for the client to wait for. */
type Listener = () => Promise<unknown> | undefined;

/** The client's own `close` hook comes when it takes no more events. Returns the way to stop. */
export function beforeClose(client: Client, listener: Listener): () => void {
  const listeners = (get(client, LISTENERS) as Set<Listener> | undefined) ?? wrapClose(client);
  listeners.add(listener);
  return () => listeners.delete(listener);
}

function wrapClose(client: Client): Set<Listener> {
  const listeners = new Set<Listener>();
  const close = client.close.bind(client);
  const wrapped: Client['close'] = (timeout) => {
    const waits = [...listeners].flatMap((listener) => safely(listener) ?? []);
    return waits.length > 0 ? Promise.all(waits).then(() => close(timeout)) : close(timeout);
  };
  safely(() => {
    put(client, LISTENERS, listeners, false);
    put(client, 'close', wrapped, false);
  });
  return listeners;
}
