// Servers on loopback that behave as networks do. Each gives its `host:port`, and lasts for one test.

import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer as createHttpServer, request } from 'node:http';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';

export async function hostOf(server) {
  const sockets = new Set();
  server.on('connection', (socket) => sockets.add(socket.on('error', () => {})));
  onTestFinished(() => (server.close(), sockets.forEach((socket) => socket.destroy())));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return `127.0.0.1:${server.address().port}`;
}

/** It accepts a connection, and never answers. */
export const silentHost = () => hostOf(createServer((socket) => socket.resume()));

/** It drops packets: its process is blocked, and its backlog is full. */
export async function droppingHost() {
  const source = `const server = require('node:net').createServer().listen({ host: '127.0.0.1', port: 0, backlog: 1 }, () => {
    require('node:fs').writeSync(1, String(server.address().port));
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
  });`;
  const child = spawn(process.execPath, ['-e', source]);
  const port = Number(await once(child.stdout, 'data'));
  const fillers = [1, 2, 3, 4].map(() => connect(port, '127.0.0.1').on('error', () => {}));
  onTestFinished(() => (child.kill('SIGKILL'), fillers.forEach((socket) => socket.destroy())));
  await once(fillers[1], 'connect');
  return `127.0.0.1:${port}`;
}

/** It answers each request with its path, after `ms` from the query. */
export const slowHost = () =>
  hostOf(
    createHttpServer(({ url }, response) => {
      const { pathname, searchParams } = new URL(url, 'http://127.0.0.1');
      setTimeout(() => response.end(pathname), Number(searchParams.get('ms')));
    }),
  );

/** An HTTP proxy, for loopback only. `seen` gets the address of each request and tunnel. */
export async function startProxy() {
  const seen = [];
  const proxy = createHttpServer((incoming, response) => {
    const { url, method, headers } = incoming;
    seen.push(url);
    const { port, pathname, search } = new URL(url);
    const target = { host: '127.0.0.1', port, path: pathname + search, method, headers };
    incoming.pipe(request(target, (answer) => answer.pipe(response.writeHead(answer.statusCode))));
  }).on('connect', ({ url }, socket) => {
    seen.push(url);
    const target = connect(Number(url.split(':')[1]), '127.0.0.1').on('error', () => {});
    socket.write('HTTP/1.1 200 OK\r\n\r\n');
    socket.pipe(target).pipe(socket);
  });
  return { url: `http://${await hostOf(proxy)}`, seen };
}

/** Writes `key.pem` and a self-signed `cert.pem` for 127.0.0.1 into a folder, and gives both. */
export function makeCertificate(folder) {
  const command =
    'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -keyout key.pem -out cert.pem -subj /CN=test -addext subjectAltName=IP:127.0.0.1';
  execFileSync('openssl', command.split(' '), { cwd: folder, stdio: 'ignore' });
  const [key, cert] = ['key.pem', 'cert.pem'].map((name) => readFileSync(join(folder, name)));
  return { key, cert };
}
