// What a send starts must not hold a finished process. A process that is held outlasts its test.

import { once } from 'node:events';
import { createServer as createHttpServer } from 'node:http';
import { createServer } from 'node:net';
import { mockSentry } from 'causeline/testing';
import { describe, expect, test } from 'vitest';
import { closing, createApp, run } from '../support/app.js';
import { withSentry } from '../support/bootstrap.js';

async function hostOf(server) {
  await once(closing(server).listen(0, '127.0.0.1'), 'listening');
  return `127.0.0.1:${server.address().port}`;
}

const silentHost = () => hostOf(createServer((socket) => socket.resume().on('error', () => {})));

describe('a script that captures, with a Sentry release,', () => {
  const script = (dsn, flushTimeout, more = '') =>
    `${withSentry(dsn, `flushTimeout: ${flushTimeout}`, `release: 'shop@1', ${more}`)} capture(new Error('x'));`;

  test.each([
    ['@sentry/node', 'http'],
    ['@sentry/node', 'https'],
    ['sentry-node-10', 'http'],
    ['sentry-node-9', 'http'],
  ])('ends though the server never answers: %s over %s', async (sdk, scheme) => {
    const source = script(`${scheme}://key@${await silentHost()}/1`, 1000);
    const app = createApp({ 'app.mjs': source.replace('@sentry/node', sdk) });
    expect([(await app.run('app.mjs')).code, app.stored().length]).toEqual([0, 1]);
  });

  test.each(['@sentry/node', 'sentry-node-10', 'sentry-node-9'])(
    "runs on after the SDK's own flush, however often and however slow: %s",
    async (sdk) => {
      const { dsn } = closing(await mockSentry({ loopback: true }));
      const often = `${script(dsn, 60_000)}
        for (const name of 'abcdefghij') (capture(new Error(name)), await Sentry.flush(60_000));`;
      const slow = `${script(`http://key@${await silentHost()}/1`, 100)} await Sentry.close(1500);`;
      for (const source of [often, slow]) {
        const ended = await run(`${source.replace('@sentry/node', sdk)} console.log('done');`);
        expect([ended.code, ended.stdout]).toEqual([0, 'done\n']);
      }
    },
  );

  test('ends though its proxy never answers', async () => {
    const proxy = `transportOptions: { proxy: 'http://${await silentHost()}' }`;
    expect((await run(script('http://key@127.0.0.1:4/1', 1000, proxy))).code).toBe(0);
  });

  test('ends though only its sessions get no answer', async () => {
    const host = await hostOf(
      createHttpServer((request, response) =>
        request.on('data', (chunk) => chunk.includes('"type":"event"') && response.end()),
      ),
    );
    expect((await run(script(`http://key@${host}/1`, 1000))).code).toBe(0);
  });

  test('still ends its session at a healthy server', async () => {
    const vendor = closing(await mockSentry({ loopback: true }));
    expect((await run(script(vendor.dsn, 600_000))).code).toBe(0);
    expect(vendor.reports).toHaveLength(1);
    expect(vendor.bodies.filter((body) => body.includes('"status":"exited"'))).toHaveLength(1);
  });
});

describe("an app's own adapter", () => {
  const script = (members, rest = '') => `import http from 'node:http';
    import { init, capture } from 'causeline';
    const post = (url) => new Promise((resolve) => http.request(url, { method: 'POST' }, resolve).end());
    init({ adapters: [{ name: 'own', ${members} }], flushTimeout: 200 });
    capture(new Error('x'));
    ${rest}`;

  test.each([
    ['fetch', 'send: () => fetch(url)'],
    ['fetch with a body', "send: () => fetch(url, { method: 'POST', body: 'x' })"],
    [
      'a TLS handshake',
      "send: () => fetch(url.replace('http', 'https'), { method: 'POST', body: 'x' }).catch(() => process.exit(9))",
    ],
    ['node:http', 'send: () => post(url)'],
    ['fetch after an await', 'destination: () => url, send: async () => fetch(await url)'],
    ['node:http after an await', 'destination: () => url, send: async () => post(await url)'],
  ])('that hangs in %s holds nothing', async (_, members) => {
    const url = `const url = 'http://${await silentHost()}/reports';`;
    expect((await run(url + script(members))).code).toBe(0);
  });

  test.each([
    ['fetch', "(await fetch(url, { method: 'POST', body: 'x' })).text()"],
    ['node:http', "once((await post(url)).resume(), 'end')"],
  ])(
    'that hangs in %s, on a socket that an open send has used, holds nothing',
    async (_, request) => {
      let count = 0;
      const host = await hostOf(createHttpServer((_, response) => ++count === 1 && response.end()));
      const send = `async send() {
      await ${request};
      await new Promise((resolve) => setImmediate(resolve));
      capture('second');
      await new Promise((resolve) => setTimeout(resolve, 100));
    }`;
      const first = `import { once } from 'node:events'; const url = 'http://${host}/';`;
      const { code } = await run(first + script(send, 'setTimeout(() => {}, 2000);'));
      expect([code, count]).toEqual([0, 2]);
    },
  );

  test("that hangs does not cut short the app's own request to the same server", async () => {
    const host = await hostOf(
      createHttpServer(
        ({ url }, response) => url === '/orders' && setTimeout(() => response.end('paid'), 1500),
      ),
    );
    const { stdout } = await run(
      `const url = 'http://${host}/reports';` +
        script(
          'destination: () => url, send: async () => fetch(await url)',
          `console.log(await (await fetch('http://${host}/orders')).text());`,
        ),
    );
    expect(stdout).toBe('paid\n');
  });

  test('turns on no async hook, and leaves the globals as they were', async () => {
    const { stdout } = await run(
      `import { Socket } from 'node:net';
      const globals = () => [setTimeout, setInterval, Socket.prototype.connect, Socket.prototype.ref];
      const before = globals();` +
        script(
          'send: () => new Promise((resolve) => setTimeout(resolve, 50))',
          // A hook marks each promise with its ids.
          `const marks = Object.getOwnPropertySymbols(Promise.resolve()).length;
          await (await import('causeline')).flush(60_000);
          console.log(marks, globals().every((now, index) => now === before[index]));`,
        ),
    );
    expect(stdout).toBe('0 true\n');
  });
});
