// The ways in which code takes a hold on the process. An async hook would see them too, but in
// Node 20 and 22 enabling one even once slows every later `await`.

import type { Socket } from 'node:net';
import { get, getText, safely } from '@causeline/core/base';
import { channels, net } from '../builtins.js';
import { wrap } from '../process/wrap.js';
import type { Handle } from './holds.js';

/** Hears of each timer that is set. Returns the way to stop. */
export function watchTimers(hear: (timer: Handle) => void): () => void {
  return all(
    ['setTimeout', 'setInterval'].map((name) =>
      wrap(globalThis, name, (call) => {
        const timer = call();
        hear(timer as Handle);
        return timer;
      }),
    ),
  );
}

/** Hears of each socket that connects or is taken from a pool, with its `host:port`. Returns the way to stop. */
export function watchSockets(hear: (socket: Socket, peer: string) => void): () => void {
  const { prototype } = net().Socket;
  return all([
    wrap(prototype, 'connect', (call, socket, args) => {
      const result = call();
      const [options] = args.flat();
      hear(socket as Socket, `${getText(options, 'host')}:${Number(get(options, 'port'))}`);
      return result;
    }),
    wrap(prototype, 'ref', (call, self) => {
      const result = call();
      const socket = self as Socket;
      hear(socket, `${getText(socket, '_host') ?? socket.remoteAddress}:${socket.remotePort}`);
      return result;
    }),
  ]);
}

/** Hears of the socket of each request to this address, by `fetch` or `node:http`. Returns the way to stop. */
export function watchRequests(address: URL, hear: (socket: Socket) => void): () => void {
  function listener(message: unknown): void {
    const request = get(message, 'request');
    const socket = get(message, 'socket') ?? get(request, 'socket');
    const url = safely(() => new URL(getText(request, 'path') ?? '', originOf(request)));
    if (socket && url?.origin === address.origin && url.pathname === address.pathname)
      hear(socket as Socket);
  }
  return all(
    ['http.client.request.start', 'undici:client:sendHeaders'].map((name) => {
      channels.subscribe(name, listener);
      return () => void channels.unsubscribe(name, listener);
    }),
  );
}

function originOf(request: unknown): string {
  const { origin, protocol } = request as { origin?: string | URL; protocol: string };
  const outgoing = request as { getHeader(name: string): string };
  return String(origin ?? `${protocol}//${outgoing.getHeader('host')}`);
}

function all(stops: readonly (() => void)[]): () => void {
  return () => stops.forEach((stop) => stop());
}
