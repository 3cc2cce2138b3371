import { once } from 'node:events';
import { createServer } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { gunzipSync } from 'node:zlib';

const NOT_JSON = ['attachment', 'replay_recording'];

const CORS = { 'access-control-allow-origin': '*', 'access-control-allow-headers': '*' };

/** An envelope's headers, and its items as `{ type, payload }`. */
export function envelopeOf(body) {
  let rest = Buffer.from(body);
  function take(length = rest.includes('\n') ? rest.indexOf('\n') : rest.length) {
    const text = String(rest.subarray(0, length));
    rest = rest.subarray(length + 1);
    return text;
  }
  const headers = JSON.parse(take());
  const items = [];
  while (rest.length > 0) {
    const { type, length, filename } = JSON.parse(take());
    const payload = NOT_JSON.includes(type) ? take(length) : JSON.parse(take(length));
    items.push({ type, payload, ...(filename && { filename }) });
  }
  return { headers, items };
}

export const itemsOf = (body) => envelopeOf(body).items;

/**
 * A Sentry server on loopback that keeps every item, sessions and client reports too. It shares no
 * code with Causeline. `answer(items)` may give `{ status, headers }`.
 */
export async function startReceiver(answer = () => {}) {
  const [items, envelopes] = [[], []];
  const server = createServer(async (request, response) => {
    const body = await buffer(request).catch(() => undefined);
    if (!body) return;
    if (body.length === 0) return void response.writeHead(204, CORS).end();
    const sent = envelopeOf(request.headers['content-encoding'] ? gunzipSync(body) : body);
    const { status = 200, headers } = (await answer(sent.items)) ?? {};
    if (status === 200) {
      items.push(...sent.items);
      envelopes.push(sent);
    }
    response.writeHead(status, { ...CORS, ...headers }).end('{}');
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const host = `127.0.0.1:${server.address().port}`;
  return {
    url: `http://${host}`,
    dsn: `http://public@${host}/1`,
    items,
    envelopes,
    all: (type) => items.filter((item) => item.type === type).map(({ payload }) => payload),
    close: () => server.close().closeAllConnections(),
  };
}

/** `Type: message` for each exception of an event, in the event's order. */
export function titlesOf({ exception }) {
  return exception.values.map(({ type, value }) => `${type}: ${value}`);
}
