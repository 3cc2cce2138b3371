// Prints the microseconds of CPU that two servers spend on each request to an Express route that always
// fails: one with Causeline, and one with the SDK alone. They take turns, so that the machine's changing speed
// is the same for both. This process is their clients, and their Sentry on loopback.

import { fork } from 'node:child_process';
import { once } from 'node:events';
import { Agent, createServer, get } from 'node:http';

const [load] = process.argv.slice(2);
const CONNECTIONS = 8;
const REQUESTS = 5000;
const IN_A_TURN = 200;

const heardFrom = new Set();
const vendor = createServer((request, response) => {
  heardFrom.add(new URL(request.url, 'http://vendor').searchParams.get('sentry_key'));
  request.resume().on('end', () => response.end('{}'));
});
await once(vendor.listen(0, '127.0.0.1'), 'listening');

async function start(side) {
  const dsn = `http://${side}@127.0.0.1:${vendor.address().port}/1`;
  const server = fork(new URL('route-server.js', import.meta.url), [side, load, dsn]);
  const [port] = await once(server, 'message');
  const agent = new Agent({ keepAlive: true });

  async function client() {
    for (let count = 0; count < IN_A_TURN / CONNECTIONS; count++) {
      const [response] = await once(get(`http://127.0.0.1:${port}/carts/7`, { agent }), 'response');
      if (response.statusCode !== 500) throw new Error('The route did not fail.');
      await once(response.resume(), 'end');
    }
  }
  return {
    server,
    turn: () => Promise.all(Array.from({ length: CONNECTIONS }, client)),
    /** The server's CPU time so far, once it has sent everything. */
    cpu: () => (server.send('settle'), once(server, 'message').then(([time]) => time)),
  };
}

const sides = [await start('causeline'), await start('sentry')];
const cpu = () => Promise.all(sides.map((side) => side.cpu()));

async function round() {
  const before = await cpu();
  for (let sent = 0; sent < REQUESTS; sent += IN_A_TURN)
    for (const side of sides) await side.turn();
  return (await cpu()).map((time, index) => (time - before[index]) / REQUESTS);
}

const rounds = [await round(), await round()];
for (const { server } of sides) server.kill('SIGKILL');
if (heardFrom.size < sides.length) throw new Error('A server delivered no report.');
console.log(JSON.stringify(rounds));
process.exit();
