// What the servers share. Each one starts, makes the requests that the test names, and ends.

import { writeFileSync } from 'node:fs';
import { flush } from 'causeline';

const { HOOK, REQUESTS, SENTRY_FORM } = process.env;

/** The hook's options, or undefined for the same app without the hook. */
export const hookOptions = HOOK && JSON.parse(HOOK);

export function failure() {
  const address = ['postgres://app', 'hunter2@db/main'].join(':');
  const refused = Object.assign(new Error(`No route to ${address}`), { code: 'ECONNREFUSED' });
  return new Error('Order failed', { cause: new TypeError('Query failed', { cause: refused }) });
}

export function withStatus(status) {
  return Object.assign(new Error(`Status ${status}`), { status });
}

/** Holds the event loop, as the other requests of a busy server do. */
export function block(ms) {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);
}

export async function play(server) {
  const responses = [];
  for (const request of JSON.parse(REQUESTS)) {
    const [method, path] = request.split(' ');
    const response = await fetch(`http://127.0.0.1:${server.address().port}${path}`, {
      method,
      redirect: 'manual',
    });
    const { date: _, ...headers } = Object.fromEntries(response.headers);
    responses.push({ request, status: response.status, headers, body: await response.text() });
  }
  writeFileSync('responses.json', JSON.stringify(responses));
  server.close().closeAllConnections();
  if (SENTRY_FORM) await (await import('@sentry/node')).flush();
  await flush();
}
