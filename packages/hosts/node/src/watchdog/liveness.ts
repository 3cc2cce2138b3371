// A process id means nothing in another container, and a file that is not renewed may be a paused one's.
// A Unix socket tells them apart: the kernel accepts connections for as long as its process exists.

import { get } from '@causeline/core/base';
import { fs, path } from '../builtins.js';

const net = (): typeof import('node:net') => process.getBuiltinModule('node:net');

export function socketOf(folder: string, id: string): string {
  return path.join(folder, `${id}.sock`);
}

/** Returns a function to stop. */
export function listenAt(folder: string, id: string): (() => void) | undefined {
  if (process.platform !== 'linux') return undefined;
  const address = addressOf(folder, id);
  const server = net()
    .createServer((socket) => socket.destroy())
    .on('error', () => {});
  // Without `exclusive`, a cluster's primary would hold the socket.
  server.listen({ path: address.path, exclusive: true }).unref();
  return () => (server.close(), address.release());
}

/** Whether a run of this boot is known to have ended. */
export function isRefused(folder: string, id: string): Promise<boolean> {
  const address = addressOf(folder, id);
  return new Promise<boolean>((resolve) => {
    const socket = net().connect(address.path, () => (socket.destroy(), resolve(false)));
    socket.on('error', (error) => resolve(get(error, 'code') === 'ECONNREFUSED'));
  }).finally(address.release);
}

/** A socket's address has room for 107 bytes, so it goes through a descriptor of the folder. */
function addressOf(folder: string, id: string): { path: string; release: () => void } {
  const descriptor = fs.openSync(folder, 'r');
  return {
    path: socketOf(`/proc/self/fd/${descriptor}`, id),
    release: () => fs.closeSync(descriptor),
  };
}
