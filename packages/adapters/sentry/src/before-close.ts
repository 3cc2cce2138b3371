import { put, safely } from '@causeline/core/base';
import type { Client } from '@sentry/core';
import { setUpOnce } from './set-up-once.js';

/** The key, on a client, of its listeners. */
const LISTENERS: unique symbol = /* @__PURE__ */ Symbol.for('causeline.sentry.beforeClose');

/** It may give a promise for the client to wait for. */
type Listener = () => Promise<unknown> | undefined;

/** The client's own `close` hook comes when it takes no more events. Returns the way to stop. */
export function beforeClose(client: Client, listener: Listener): () => void {
  const listeners = safely(() => setUpOnce(client, LISTENERS, () => wrapClose(client)));
  listeners?.add(listener);
  return () => listeners?.delete(listener);
}

function wrapClose(client: Client): Set<Listener> {
  const listeners = new Set<Listener>();
  const close = client.close.bind(client);
  const wrapped: Client['close'] = (timeout) => {
    const waits = [...listeners].flatMap((listener) => safely(listener) ?? []);
    return waits.length > 0 ? Promise.all(waits).then(() => close(timeout)) : close(timeout);
  };
  put(client, 'close', wrapped, false);
  return listeners;
}
