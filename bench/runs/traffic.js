// Prints the microseconds that each request to `server.js` takes, with that server kept busy.
// This process is both its clients and its Sentry.

import { fork } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { connect } from 'node:net';

const [side] = process.argv.slice(2);
const CONNECTIONS = 32;
const REQUESTS = 40_000;

let envelopes = 0;
const vendor = createServer((request, response) => {
  envelopes++;
  request.resume().on('end', () => response.end('{}'));
});
await once(vendor.listen(0, '127.0.0.1'), 'listening');
const dsn = `http://public@127.0.0.1:${vendor.address().port}/1`;
const server = fork(new URL('server.js', import.meta.url), [side, dsn], { stdio: 'ignore' });
const [port] = await once(server, 'message');

/** A bare socket, so that the client costs far less than the server. */
function client(requests) {
  const socket = connect(port, '127.0.0.1');
  const ask = () => socket.write('GET /cart HTTP/1.1\r\nHost: shop\r\n\r\n');
  socket.on('data', (data) => {
    if (data.includes('HTTP/1.1')) (--requests > 0 ? ask : () => socket.end())();
  });
  ask();
  return once(socket, 'close');
}

async function perRequest() {
  const began = performance.now();
  await Promise.all(Array.from({ length: CONNECTIONS }, () => client(REQUESTS / CONNECTIONS)));
  return ((performance.now() - began) * 1000) / REQUESTS;
}

await perRequest();
const cost = await perRequest();
server.kill('SIGKILL');
if (envelopes === 0) throw new Error('No report was delivered.');
console.log(cost);
process.exit();
