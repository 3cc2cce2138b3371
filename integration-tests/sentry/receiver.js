import { once } from 'node:events';
import { createServer } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { gunzipSync } from 'node:zlib';

/** The items of an envelope, as `{ type, payload }`. No payload in these tests has a line break. */
export function itemsOf(envelope) {
  const lines = envelope.split('\n').filter(Boolean).slice(1);
  return lines.flatMap((line, index) => {
    if (index % 2 === 1) return [];
    const { type } = JSON.parse(line);
    return {
      type,
      payload: type === 'attachment' ? lines[index + 1] : JSON.parse(lines[index + 1]),
    };
  });
}

/**
 * A Sentry server on loopback that keeps every item, sessions and client reports too. It shares no
 * code with Causeline. `answer(items)` may give `{ status, headers }`.
 */
export async function startReceiver(answer = () => {}) {
  const items = [];
  const server = createServer(async (request, response) => {
    const body = await buffer(request).catch(() => undefined);
    if (!body) return;
    const sent = itemsOf(String(request.headers['content-encoding'] ? gunzipSync(body) : body));
    const { status = 200, headers } = (await answer(sent)) ?? {};
    if (status === 200) items.push(...sent);
    response.writeHead(status, { 'access-control-allow-origin': '*', ...headers }).end('{}');
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const host = `127.0.0.1:${server.address().port}`;
  return {
    url: `http://${host}`,
    dsn: `http://public@${host}/1`,
    items,
    all: (type) => items.filter((item) => item.type === type).map(({ payload }) => payload),
    close: () => server.close().closeAllConnections(),
  };
}

/** `Type: message` for each exception of an event, in the event's order. */
export function titlesOf({ exception }) {
  return exception.values.map(({ type, value }) => `${type}: ${value}`);
}
