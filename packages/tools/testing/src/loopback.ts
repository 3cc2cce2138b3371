import { once } from 'node:events';
import { type IncomingMessage, type ServerResponse, createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { buffer } from 'node:stream/consumers';

type Handler = (request: Request) => Promise<Response | undefined>;

/** Serves a handler on a free port of 127.0.0.1, to pages of any origin too. */
export async function serve(
  handler: Handler,
): Promise<{ url: string; close: () => Promise<void> }> {
  const server = createServer((incoming, outgoing) => {
    respond(handler, incoming, outgoing).catch((error: unknown) => {
      // A sender that died in mid-request is the test's business. A body that cannot be read is news.
      if (incoming.complete) console.error(error);
      outgoing.destroy();
    });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    close: () =>
      new Promise((resolve) => {
        server.close(() => resolve());
        server.closeAllConnections();
      }),
  };
}

async function respond(
  handler: Handler,
  incoming: IncomingMessage,
  outgoing: ServerResponse,
): Promise<void> {
  const { method = 'GET', url = '/', headers } = incoming;
  const cors = {
    'access-control-allow-origin': headers.origin ?? '*',
    'access-control-allow-credentials': 'true',
    'access-control-allow-headers': headers['access-control-request-headers'] ?? '*',
    'access-control-expose-headers': 'retry-after',
  };
  if (method === 'OPTIONS') return void outgoing.writeHead(204, cors).end();

  const body = await buffer(incoming);
  const response = await handler(
    new Request(`http://${headers.host}${url}`, {
      method,
      headers: headers as Record<string, string>,
      ...(body.length > 0 && { body }),
    }),
  );
  if (response?.type === 'error') return void incoming.socket.resetAndDestroy();
  outgoing.writeHead(response?.status ?? 404, {
    ...cors,
    ...Object.fromEntries(response?.headers ?? []),
  });
  outgoing.end(await response?.text());
}
