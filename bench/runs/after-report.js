// Prints the nanoseconds that an await takes: before a report, in the second after one, or once a request has been a scope.

import { once } from 'node:events';
import { createServer } from 'node:http';
import { capture, flush, init } from 'causeline';

const [moment] = process.argv.slice(2);
const AWAITS = 500_000;

let received = 0;
const server = createServer((_, response) => response.end(String(++received)));
await once(server.listen(0, '127.0.0.1'), 'listening');
const url = `http://127.0.0.1:${server.address().port}/`;
const post = async (body) => void (await fetch(url, { method: 'POST', body }));
init({
  adapters: [{ name: 'webhook', destination: () => url, send: ({ id }) => post(id) }],
  // The vendor's server is in this process, and its requests would be scopes.
  requestScopes: moment === 'scoped',
});

async function perAwait() {
  const began = performance.now();
  for (let index = 0; index < AWAITS; index++) await index;
  return ((performance.now() - began) * 1e6) / AWAITS;
}

// Both sides have made a request, and have warmed the loop.
await post('first');
await perAwait();
if (moment === 'after') {
  capture(new Error('no order'));
  await flush();
  if (received !== 2) throw new Error('The report was not delivered.');
}
const costs = [];
for (const end = performance.now() + 1000; performance.now() < end;) costs.push(await perAwait());
console.log(costs.sort((a, b) => a - b)[costs.length >> 1]);
process.exit();
