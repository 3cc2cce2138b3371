// The failures that `reports.js` sends. The id is in each message, or the SDK's Dedupe would drop the repeats.

import { once } from 'node:events';
import { createServer } from 'node:http';

const connect = (id) =>
  Object.assign(new Error(`connect ECONNREFUSED 10.0.0.7:${id}`), { code: 'ECONNREFUSED' });
const query = (id) => new Error(`loading cart ${id}`, { cause: connect(id) });

export const checkout = (id) => new Error(`checkout ${id} failed`, { cause: query(id) });

/** Wrapped errors of axios, each with a token and a body. Their requests also fill the SDK's breadcrumbs. */
export async function failedRequests(count) {
  const { default: axios } = await import('axios');
  const server = createServer((request, response) => {
    request.resume();
    response.writeHead(503, { 'content-type': 'application/json' });
    response.end(JSON.stringify({ error: { message: 'the warehouse is down' } }));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const api = axios.create({ baseURL: `http://127.0.0.1:${server.address().port}`, proxy: false });

  const errors = [];
  for (let id = 0; id < count; id++) {
    const headers = { authorization: `Bearer token-of-customer-${id}` };
    await api.post(`/carts/${id}`, { email: 'ada@shop.test' }, { headers }).catch((cause) => {
      cause.message += ` for cart ${id}`;
      errors.push(new Error(`checkout ${id} failed`, { cause }));
    });
  }
  await once(server.close(), 'close');
  return errors;
}
