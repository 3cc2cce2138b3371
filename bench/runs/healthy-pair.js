// Prints the microseconds of CPU that two of `healthy-server.js` spend on each request, in the given Node.
// They take turns, so that the machine's changing speed is the same for both.

import { fork } from 'node:child_process';
import { once } from 'node:events';
import { sendRequests } from './clients.js';

const [execPath, ...sides] = process.argv.slice(2);
const REQUESTS = 32_000;
const IN_A_TURN = 1600;

async function start(side) {
  const server = fork(new URL('healthy-server.js', import.meta.url), [side], { execPath });
  const [port] = await once(server, 'message');
  return { server, port };
}

async function cpuOf({ server }) {
  server.send('cpu');
  const [{ user, system }] = await once(server, 'message');
  return user + system;
}

async function cpuAfter(requests) {
  for (let sent = 0; sent < requests; sent += IN_A_TURN)
    for (const { port } of servers) await sendRequests(port, IN_A_TURN);
  return Promise.all(servers.map(cpuOf));
}

const servers = await Promise.all(sides.map(start));
const warm = await cpuAfter(REQUESTS / 2);
const spent = await cpuAfter(REQUESTS);
for (const { server } of servers) server.kill('SIGKILL');
console.log(JSON.stringify(spent.map((time, index) => (time - warm[index]) / REQUESTS)));
