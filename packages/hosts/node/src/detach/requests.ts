import type { Socket } from 'node:net';
import { get, getText, safely } from '@causeline/core/base';
import { channels } from '../builtins.js';
import { suspendHold } from './holds.js';
import { watchSockets } from './watch.js';

interface Watcher {
  readonly isOwn: (url: URL) => boolean;
  readonly hear: (socket: Socket) => void;
  /** Its fetches that have no socket yet, each with the way to stop looking for its connection. */
  readonly connecting: Map<unknown, () => void>;
}

/** They share one subscription, so that a request of the app's is read once however many sends are open. */
const watchers = new Set<Watcher>();

type Listener = (request: unknown, message: unknown) => void;

const LISTENERS = Object.entries<Listener>({
  'http.client.request.start'(request) {
    const url = urlOf(request);
    for (const { isOwn, hear } of watchers) if (isOwn(url)) hear(get(request, 'socket') as Socket);
  },
  'undici:request:create'(request) {
    const url = urlOf(request);
    for (const { isOwn, connecting } of watchers)
      if (isOwn(url)) connecting.set(request, suspendConnectionsTo(url));
  },
  'undici:client:sendHeaders'(request, message) {
    for (const { hear, connecting } of watchers) {
      const stop = connecting.get(request);
      if (!connecting.delete(request)) continue;
      hear(get(message, 'socket') as Socket);
      stop?.();
    }
  },
}).map(([name, listen]) => {
  // A throw in a subscriber would be an uncaught exception.
  const listener = (message: unknown): void =>
    safely(() => listen(get(message, 'request'), message));
  return [name, listener] as const;
});

/**
 * Hears of the socket of each request that `isOwn` accepts, by `fetch` or `node:http`. It is asked as
 * the request is made, since `fetch` picks a socket only later. Returns the way to stop.
 */
export function watchRequests(isOwn: Watcher['isOwn'], hear: Watcher['hear']): () => void {
  const watcher: Watcher = { isOwn, hear, connecting: new Map() };
  if (watchers.add(watcher).size === 1)
    for (const [name, listener] of LISTENERS) channels.subscribe(name, listener);
  return () => {
    if (!watchers.delete(watcher)) return;
    for (const stop of watcher.connecting.values()) stop();
    if (watchers.size === 0)
      for (const [name, listener] of LISTENERS) channels.unsubscribe(name, listener);
  };
}

/** A TLS handshake can stall before there is a request to know its socket by. */
function suspendConnectionsTo({ hostname, port, protocol }: URL): () => void {
  const wanted = `${hostname}:${port || (protocol === 'https:' ? 443 : 80)}`;
  const restores: (() => void)[] = [];
  const stop = watchSockets((socket, peer) => {
    if (peer === wanted && socket.connecting) restores.push(suspendHold(socket));
  });
  return () => {
    stop();
    for (const restore of restores) restore();
  };
}

function urlOf(request: unknown): URL {
  const { origin, protocol } = request as { origin?: string | URL; protocol: string };
  const outgoing = request as { getHeader(name: string): string };
  const base = origin ?? `${protocol}//${outgoing.getHeader('host')}`;
  return new URL(getText(request, 'path') ?? '', base);
}
