import type { Server } from 'node:http';
import { get, safely } from '@causeline/core/base';
import { subscribe } from '../requests/subscribe.js';

/** The servers of this thread that have begun to listen since `init`. */
export interface Servers {
  /** A frozen process would accept connections and then reset them. A dead one refuses them, so clients go elsewhere. */
  readonly close: () => void;
  readonly stop: () => void;
}

export function watchServers(): Servers {
  const listening = new Set<Server>();
  const stop = subscribe('tracing:net.server.listen:asyncEnd', (message) => {
    const server = get(message, 'server') as Server;
    listening.add(server);
    server.once('close', () => listening.delete(server));
  });
  return {
    close() {
      for (const server of listening) safely(() => server.close().closeAllConnections());
      listening.clear();
    },
    stop,
  };
}
