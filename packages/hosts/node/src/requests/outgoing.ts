// An error of `fetch` or `node:http` does not say which request it is of. Node's channels do.

import type { ClientRequest, IncomingMessage } from 'node:http';
import { get, getText, isObject } from '@causeline/core/base';
import {
  type Call,
  type CallFields,
  type OpenScope,
  isWithin,
  shared,
  useCalls,
} from '@causeline/core/for-hosts';
import { events } from '../builtins.js';
import { subscribe } from './subscribe.js';

/** Kept beside the errors, since nothing may be written on them. They outlast a second `init`. */
const failed = new WeakMap<object, CallFields>();

/** Returns a function to stop. */
export function watchCalls(): () => void {
  const began = new WeakMap<object, number>();
  /** The fetches that have no connection yet, with their scopes. */
  const connecting = new Map<object, OpenScope | undefined>();

  const begin = (request: object): unknown =>
    began.has(request) || began.set(request, performance.now());
  const callOf = (request: object): Call => ({
    ...targetOf(request),
    elapsedMs: Math.round(performance.now() - (began.get(request) ?? performance.now())),
  });

  function fail(request: object, error: unknown): void {
    connecting.delete(request);
    if (!isObject(error)) return;
    const { call, otherCalls = 0 } = failed.get(error) ?? {};
    failed.set(error, call ? { call, otherCalls: otherCalls + 1 } : { call: callOf(request) });
  }

  /** `fetch` rejects at an abort, but tells its channel only once it has a connection. */
  function noteConnecting(error: object): CallFields | undefined {
    if (connecting.size === 0 || !(error instanceof DOMException)) return undefined;
    if (error.name !== 'TimeoutError' && error.name !== 'AbortError') return undefined;
    const { storage, escaped } = shared().scopes ?? {};
    const scope = escaped?.get(error) ?? storage?.getStore();
    const [own, another] = [...connecting].filter(([, of]) => (scope ? isWithin(of, scope) : !of));
    if (own && !another) failed.set(error, { stillConnecting: callOf(own[0]) });
    return failed.get(error);
  }

  const listeners: Record<string, (request: object, message: unknown) => unknown> = {
    'undici:request:create'(request) {
      begin(request);
      connecting.set(request, shared().scopes?.storage.getStore());
    },
    'undici:client:sendHeaders': (request) => connecting.delete(request),
    'undici:request:headers': (request) => connecting.delete(request),
    'undici:request:error': (request, message) => fail(request, get(message, 'error')),
    'http.client.request.created': begin,
    'http.client.request.start': begin,
    'http.client.request.error': (request, message) => fail(request, get(message, 'error')),
    // It comes with the answer's headers, so the body may still be cut short.
    'http.client.response.finish': (request, message) =>
      (get(message, 'response') as IncomingMessage).on(events.errorMonitor, (error: unknown) => {
        if (!failed.has(error as object)) fail(request, error);
      }),
  };
  const stops = Object.entries(listeners).map(([name, hear]) =>
    subscribe(name, (message) => void hear(get(message, 'request') as object, message)),
  );
  useCalls((error) => failed.get(error) ?? noteConnecting(error));
  return () => stops.forEach((stop) => stop());
}

/** Reads undici's request, and that of `node:http`. */
function targetOf(request: object): Omit<Call, 'elapsedMs'> {
  const { method, origin } = request as { method: string; origin?: string | URL };
  const host = origin ? new URL(origin).host : (request as ClientRequest).getHeader('host');
  // Through a proxy, the path is a whole address.
  const path = (getText(request, 'path') ?? '').replace(/^\w+:\/\/[^/]*|[?#][^]*/g, '');
  return { method, host: String(host ?? getText(request, 'host')), path };
}
