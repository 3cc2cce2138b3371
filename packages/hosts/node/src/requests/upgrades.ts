import type { IncomingMessage, Server } from 'node:http';
import type { Duplex } from 'node:stream';

type Listener = (request: IncomingMessage, socket: Duplex) => void;

/**
 * Calls `hear` before the app's listeners for `upgrade`, which no diagnostics channel announces. A server
 * with no such listener answers an upgrade as a plain request, so `hear` listens only while the app does.
 */
export function watchUpgrades(server: Server, hear: Listener): void {
  const isListening = (): boolean => server.listeners('upgrade').includes(hear);
  function join(): void {
    if (!isListening()) server.prependListener('upgrade', hear);
  }

  if (server.listenerCount('upgrade') > 0) join();
  server.on('newListener', (event, listener) => event === 'upgrade' && listener !== hear && join());
  server.on('removeListener', (event) => {
    if (event === 'upgrade' && server.listenerCount('upgrade') === 1) server.off('upgrade', hear);
  });
}
