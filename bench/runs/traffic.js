// Prints the microseconds that each request to `server.js` takes, with that server kept busy.
// This process is both its clients and its Sentry.

import { fork } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { sendRequests } from './clients.js';

const [side] = process.argv.slice(2);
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

async function perRequest() {
  const began = performance.now();
  await sendRequests(port, REQUESTS);
  return ((performance.now() - began) * 1000) / REQUESTS;
}

await perRequest();
const cost = await perRequest();
server.kill('SIGKILL');
if (envelopes === 0) throw new Error('No report was delivered.');
console.log(cost);
process.exit();
