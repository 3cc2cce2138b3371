// Prints its port, serves until its input ends, and then shuts the SDK down.

const { sdk, hasCauseline } = require('./instrument.cjs');
const { createServer } = require('node:http');
const express = require('express');

const { capture, flush } = hasCauseline ? require('causeline') : { capture() {}, flush() {} };

function failure() {
  const root = Object.assign(new RangeError('connection refused'), { code: 'ECONNREFUSED' });
  const login = new TypeError('no login with swordfish1', { cause: root });
  Object.assign(login, { password: 'swordfish1' });
  return new Error('no order at postgres://app:hunter22@db/main for swordfish1', { cause: login });
}

const app = express().set('env', 'test');
app.get('/orders/:id', () => {
  throw failure();
});
app.get('/missing', (_request, _response, next) => {
  next(Object.assign(new Error('no such order'), { status: 404 }));
});
app.get('/invalid', () => {
  throw new SyntaxError('no such size');
});
app.get('/handled/:id', (request, response) => {
  capture(failure(), { fingerprint: request.params.id });
  response.send('fine');
});
app.get('/crash/:id', () => {
  setImmediate(() => {
    throw failure();
  });
});
app.get('/reject/:id', () => void Promise.reject(failure()));
if (hasCauseline) app.use(require('causeline/frameworks').expressErrors());
app.use((error, _request, response, next) =>
  error instanceof SyntaxError ? response.sendStatus(422) : next(error),
);

async function end(code) {
  await sdk.shutdown().catch(() => {});
  process.exit(code);
}

if (process.env.ON_CRASH) process.on(process.env.ON_CRASH, () => end(7));
if (process.env.EXIT_ON_CRASH) process.on('uncaughtException', () => process.exit(7));

const server = createServer((request, response) => {
  if (request.url.startsWith('/bare')) throw failure();
  app(request, response);
});
server.listen(0, '127.0.0.1', () => console.log(server.address().port));
process.stdin.resume().on('end', async () => {
  await new Promise((closed) => server.close(closed));
  await flush();
  await end(0);
});
