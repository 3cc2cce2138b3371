// Prints the microseconds of CPU that a server spends on each request to an Express route that always fails.
// This process is the server's clients. Its Sentry is on loopback too, so the SDK's real transport is paid for.

import { fork } from 'node:child_process';
import { once } from 'node:events';
import { Agent, createServer, get } from 'node:http';

const [side, load] = process.argv.slice(2);
const CONNECTIONS = 8;
const REQUESTS = 2000;

let envelopes = 0;
const vendor = createServer((request, response) => {
  envelopes++;
  request.resume().on('end', () => response.end('{}'));
});
await once(vendor.listen(0, '127.0.0.1'), 'listening');
const dsn = `http://public@127.0.0.1:${vendor.address().port}/1`;
const server = fork(new URL('route-server.js', import.meta.url), [side, load, dsn]);
const [port] = await once(server, 'message');

const agent = new Agent({ keepAlive: true });
async function client() {
  for (let count = 0; count < REQUESTS / CONNECTIONS; count++) {
    const [response] = await once(get(`http://127.0.0.1:${port}/carts/7`, { agent }), 'response');
    if (response.statusCode !== 500) throw new Error('The route did not fail.');
    await once(response.resume(), 'end');
  }
}

/** The server's CPU time so far, once it has sent everything. */
async function round() {
  await Promise.all(Array.from({ length: CONNECTIONS }, client));
  server.send('settle');
  return (await once(server, 'message'))[0];
}

const before = await round();
const after = await round();
server.kill('SIGKILL');
if (envelopes === 0) throw new Error('No report was delivered.');
console.log((after - before) / REQUESTS);
process.exit();
