// The ways in which code takes a hold on the process. An async hook would see them too, but in
// Node 20 and 22 enabling one even once slows every later `await`.

import type { Socket } from 'node:net';
import { get, getText } from '@causeline/core/base';
import { net } from '../builtins.js';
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

type SocketListener = (socket: Socket, peer: string) => void;

/** They come and go in any order, so they share one wrapper, which can then be taken out. */
const socketListeners = new Set<SocketListener>();
let unwrapSockets: (() => void) | undefined;

/** Hears of each socket that connects or is taken from a pool, with its `host:port`. Returns the way to stop. */
export function watchSockets(hear: SocketListener): () => void {
  socketListeners.add(hear);
  unwrapSockets ??= wrapSockets((...seen) => socketListeners.forEach((tell) => tell(...seen)));
  return () => {
    socketListeners.delete(hear);
    if (socketListeners.size > 0) return;
    unwrapSockets?.();
    unwrapSockets = undefined;
  };
}

function wrapSockets(hear: SocketListener): () => void {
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

function all(stops: readonly (() => void)[]): () => void {
  return () => stops.forEach((stop) => stop());
}
