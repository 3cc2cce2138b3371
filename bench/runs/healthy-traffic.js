// Prints the microseconds of CPU that `healthy-server.js` spends on each request, in the given Node.

import { fork } from 'node:child_process';
import { once } from 'node:events';
import { sendRequests } from './clients.js';

const [side, execPath] = process.argv.slice(2);
const REQUESTS = 32_000;

const server = fork(new URL('healthy-server.js', import.meta.url), [side], { execPath });
const [port] = await once(server, 'message');

async function cpuAfter(requests) {
  await sendRequests(port, requests);
  server.send('cpu');
  const [{ user, system }] = await once(server, 'message');
  return user + system;
}

const warm = await cpuAfter(REQUESTS / 2);
console.log(((await cpuAfter(REQUESTS)) - warm) / REQUESTS);
server.kill('SIGKILL');
