import type { Socket } from 'node:net';
import { get, getText, safely } from '@causeline/core/base';
import { channels } from '../builtins.js';
import { suspendHold } from './holds.js';
import { watchSockets } from './watch.js';

/**
 * Hears of the socket of each request that `isOwn` accepts, by `fetch` or `node:http`. It is asked as
 * the request is made, since `fetch` picks a socket only later. Returns the way to stop.
 */
export function watchRequests(
  isOwn: (url: URL) => boolean,
  hear: (socket: Socket) => void,
): () => void {
  /** The fetches that have no socket yet, each with the way to stop looking for its connection. */
  const connecting = new Map<unknown, () => void>();

  function ownUrlOf(request: unknown): URL | undefined {
    const url = safely(() => new URL(getText(request, 'path') ?? '', originOf(request)));
    return url && isOwn(url) ? url : undefined;
  }

  const listeners = Object.entries<(request: unknown, message: unknown) => void>({
    'http.client.request.start'(request) {
      if (ownUrlOf(request)) hear(get(request, 'socket') as Socket);
    },
    'undici:request:create'(request) {
      const url = ownUrlOf(request);
      if (url) connecting.set(request, suspendConnectionsTo(url));
    },
    'undici:client:sendHeaders'(request, message) {
      const stop = connecting.get(request);
      if (!connecting.delete(request)) return;
      hear(get(message, 'socket') as Socket);
      stop?.();
    },
  }).map(([name, listen]) => {
    // A throw in a subscriber would be an uncaught exception.
    const listener = (message: unknown): void =>
      safely(() => listen(get(message, 'request'), message));
    channels.subscribe(name, listener);
    return [name, listener] as const;
  });

  return () => {
    for (const [name, listener] of listeners) channels.unsubscribe(name, listener);
    for (const stop of connecting.values()) stop();
    connecting.clear();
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

function originOf(request: unknown): string {
  const { origin, protocol } = request as { origin?: string | URL; protocol: string };
  const outgoing = request as { getHeader(name: string): string };
  return String(origin ?? `${protocol}//${outgoing.getHeader('host')}`);
}
