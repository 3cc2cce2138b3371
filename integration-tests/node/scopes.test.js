// What a report says of the request that it happened in, and of the call that failed.

import { once } from 'node:events';
import { createServer, get } from 'node:http';
import { connect } from 'node:http2';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { PROJECT, closing, createApp } from '../support/app.js';
import { droppingHost, hostOf, silentHost } from '../support/hosts.js';
import { NODES } from '../support/nodes.js';
import { VENDORS, withVendor } from '../support/vendors.js';

const [WEBHOOK, SENTRY, OTEL] = VENDORS;
/** Koa is installed there, and the rest above it. */
const project = join(PROJECT, 'apps/services');
const IMPORTS = `import { setTags, setUser, withScope } from 'causeline';
  import * as hooks from 'causeline/frameworks';
  import http from 'node:http';
  const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));`;

describe.each(NODES)('on $name,', ({ path: runtime }) => {
  /** `script` leaves a `server`, which is then started. */
  async function serve(script, { vendor = WEBHOOK, options = 'rateLimit: false' } = {}) {
    const mock = closing(await vendor.mock());
    const { child, output, ended } = createApp(
      {
        'app.mjs': `${withVendor(vendor, mock, options)} ${IMPORTS} ${script}
        server.listen(0, '127.0.0.1', () => console.log(server.address().port));`,
      },
      { project },
    ).start('app.mjs', { runtime });
    await Promise.race([
      once(child.stdout, 'data'),
      ended.then(({ stderr }) => expect.fail(stderr)),
    ]);
    const origin = `http://127.0.0.1:${output.stdout.trim()}`;
    return {
      origin,
      ask: (path, init) => fetch(origin + path, init).then((answer) => answer.text(), String),
      reports: (count) =>
        vi.waitUntil(() => mock.reports.length >= count && mock.reports, { timeout: 60_000 }),
    };
  }

  async function runScript(script, vendor = WEBHOOK) {
    const mock = closing(await vendor.mock());
    const app = createApp({ 'app.mjs': `${withVendor(vendor, mock)} ${IMPORTS} ${script}` });
    return { ...(await app.run('app.mjs', { runtime })), reports: mock.reports };
  }

  test("a WebSocket keeps its user, which is neither the app's nor a later request's", async () => {
    const { origin, ask, reports } = await serve(`
      setUser({ id: 'operator' });
      const server = http.createServer((_, response) => (capture(new Error('plain')), response.end()));
      server.on('upgrade', ({ headers }, socket) => {
        setUser({ id: headers.user });
        socket.on('data', (text) => capture(new Error(String(text))));
        socket.write('HTTP/1.1 101 Switching Protocols\\r\\nConnection: upgrade\\r\\nUpgrade: chat\\r\\n\\r\\n');
      });`);
    const sockets = [];
    for (const user of ['u1', 'u2']) {
      const headers = { connection: 'upgrade', upgrade: 'chat', user };
      const [, socket] = await once(get(`${origin}/chat`, { headers }), 'upgrade');
      sockets.push(socket.on('error', () => {}));
    }
    sockets[0].write('message');
    await reports(1);
    await ask('/');

    expect((await reports(2)).map(({ scope }) => [scope.request.path, scope.user?.id])).toEqual([
      ['/chat', 'u1'],
      ['/', undefined],
    ]);
    for (const socket of sockets) socket.destroy();
  });

  test('a server that no longer listens for upgrades answers one as a plain request', async () => {
    const { origin } = await serve(`
      const server = http.createServer((_, response) => response.end());
      const ignore = () => {};
      server.once('listening', () => server.on('upgrade', ignore).off('upgrade', ignore));`);
    const headers = { connection: 'upgrade', upgrade: 'chat' };
    const [response] = await once(
      get(origin, { headers, agent: false }).on('error', () => {}),
      'response',
    );
    response.destroy();

    expect(response.statusCode).toBe(200);
  });

  test('concurrent requests never share a user, wherever in the request it is set', async () => {
    const { ask, reports } = await serve(`const server = http.createServer((request, response) => {
      const id = request.url.slice(1);
      const finish = async () => {
        if (id % 3) setUser({ id });
        await pause(id % 7);
        capture(new Error(id));
        response.end();
      };
      if (id % 2) request.resume().on('end', finish);
      else finish();
    });`);
    const ids = Array.from({ length: 60 }, (_, id) => id);
    const body = 'x'.repeat(200_000);
    // The second half comes on the connections of the first.
    for (const half of [ids.slice(0, 30), ids.slice(30)])
      await Promise.all(half.map((id) => ask(`/${id}`, { method: 'POST', body })));
    for (const { links, scope } of await reports(60)) {
      const id = links[0].message;
      const request = { method: 'POST', path: `/${id}` };
      expect(scope).toEqual(id % 3 ? { user: { id }, request } : { request });
    }
  });

  test.each([
    ['its listener', 'throw failure();'],
    ['a timer', 'setTimeout(() => { throw failure(); });'],
    ['a promise', 'pause(1).then(() => { throw failure(); });'],
    ['a listener of its body', "request.resume().on('end', () => { throw failure(); });"],
  ])('a crash in %s says which request it was in', async (_, crash) => {
    const { ask, reports } = await serve(
      `const server = http.createServer((request) => { setUser({ id: 'u7' }); ${crash} });`,
    );
    await ask('/pay/7?card=4242424242424242');
    const scope = { user: { id: 'u7' }, request: { method: 'GET', path: '/pay/7' } };
    expect(await reports(1)).toMatchObject([{ level: 'fatal', scope }]);
  });

  test('a request over HTTP/2 is a scope too', async () => {
    const { origin, reports } = await serve(`import http2 from 'node:http2';
      const server = http2.createServer(async (request, response) => (await pause(1), capture('x'), response.end()));`);
    const session = closing(connect(origin).on('error', () => {}));
    session.request({ ':path': '/two?x=1' }).resume();
    expect((await reports(1))[0].scope).toEqual({ request: { method: 'GET', path: '/two' } });
  });

  test.each([
    [
      'express',
      `const app = framework(); app.get('/orders/:id', (_, response) => response.end(note()));
      app.use(hooks.expressErrors()); const server = http.createServer(app);`,
    ],
    [
      'fastify',
      `const app = framework(); app.register(hooks.fastifyErrors()); app.get('/orders/:id', async () => note());
      await app.ready(); const { server } = app;`,
    ],
    [
      'koa',
      `const app = new framework(); app.use((context) => { context._matchedRoute = '/orders/:id'; context.body = note(); });
      hooks.koaErrors(app); const server = http.createServer(app.callback());`,
    ],
    [
      'hono',
      `const app = new framework.Hono().use(hooks.honoErrors()).get('/orders/:id', (context) => context.text(note()));
      const server = (await import('@hono/node-server')).createAdaptorServer(app);`,
    ],
  ])("%s's hook adds the route, also to what the app captures", async (name, script) => {
    const { ask, reports } = await serve(`const loaded = await import('${name}');
      const framework = loaded.default ?? loaded;
      const note = () => capture('x'); ${script}`);
    await ask('/orders/7');
    expect((await reports(1))[0].scope.request).toEqual({
      method: 'GET',
      route: '/orders/:id',
      path: '/orders/7',
    });
  });

  test('requestScopes: false leaves requests alone', async () => {
    const { ask, reports } = await serve(
      `const server = http.createServer((_, response) => (capture('x'), response.end(String(Object.getOwnPropertySymbols(Promise.resolve()).length))));`,
      { options: 'requestScopes: false' },
    );
    expect([await ask('/'), (await reports(1))[0].scope]).toEqual(['0', undefined]);
  });

  test('a process that serves nothing and opens no scope enables no async hook', async () => {
    const { stdout } = await runScript(`setUser({ id: 'u7' }); capture('x'); await flush();
      console.log(Object.getOwnPropertySymbols(Promise.resolve()).length);`);
    expect(stdout).toBe('0\n');
  });

  test('each call of a serverless function has a user of its own', async () => {
    const { reports } = await runScript(`
      const handler = hooks.serverless(({ user }) => { if (user) setUser({ id: user }); throw failure(); });
      for (const user of ['u7', undefined])
        await handler({ user, httpMethod: 'GET', resource: '/orders/{id}', path: '/orders/7' }).catch(() => {});`);
    const request = { method: 'GET', route: '/orders/{id}', path: '/orders/7' };
    expect(reports.map(({ scope }) => scope)).toEqual([
      { user: { id: 'u7' }, request },
      { request },
    ]);
  });

  describe("in the vendor's own terms, where what the app has set there wins:", () => {
    const JOB = `{ name: 'job mail', user: { id: 'u7', email: 'ada@shop.test' }, tags: { queue: 'mail' } }`;

    test('Sentry', async () => {
      const { reports } = await runScript(
        `withScope(${JOB}, () => {
          capture(new Error('ours'));
          Sentry.captureException(new Error("the SDK's"));
          Sentry.withScope((scope) => {
            scope.setUser({ id: 'own' }).setTag('queue', 'own').setTransactionName('own');
            capture(new Error('both'));
          });
        });`,
        SENTRY,
      );
      const seen = reports.map(({ links, event: { user, tags, transaction } }) => [
        links[0].message,
        [user, tags.queue, transaction],
      ]);
      const scoped = [{ id: 'u7', email: 'ada@shop.test' }, 'mail', 'job mail'];
      expect(Object.fromEntries(seen)).toEqual({
        ours: scoped,
        "the SDK's": scoped,
        both: [{ id: 'own' }, 'own', 'own'],
      });
    });

    test('OpenTelemetry', async () => {
      const { reports } = await runScript(
        `import { trace } from '@opentelemetry/api';
        await withScope(${JOB}, async () => {
          capture(new Error('ours'));
          await flush();
          trace.getTracer('shop').startActiveSpan('own', { attributes: { 'enduser.id': 'own' } },
            (span) => (capture(new Error('both')), span.end()));
        });`,
        OTEL,
      );
      expect(reports.map(({ attributes }) => attributes)).toMatchObject([
        {
          'user.id': 'u7',
          'user.email': 'ada@shop.test',
          'causeline.scope': 'job mail',
          'causeline.tag.queue': 'mail',
        },
        { 'enduser.id': 'own' },
      ]);
      expect(reports[1].attributes).not.toHaveProperty(['user.id']);
    });
  });

  test('an error of fetch or node:http names its request, and has nothing written on it', async () => {
    const [silent, dropping] = [await silentHost(), await droppingHost()];
    const cutShort = await hostOf(
      createServer((request, response) => response.write('x', () => request.socket.destroy())),
    );
    const PATH = '/hooks/Zk8qP2vX7mNc4RtY9wLb3HsJ6dFg?key=1';
    const { reports, stdout } = await runScript(`
      const signal = () => AbortSignal.timeout(1000);
      const put = (host, options) => new Promise((resolve, reject) =>
        http.request('http://' + host + '${PATH}', { method: 'PUT', ...options }, (answer) => answer.resume().on('error', reject))
          .on('error', reject).end());
      const post = (host) => fetch('http://' + host + '${PATH}', { method: 'POST', signal: signal() }).then((answer) => answer.text());
      const calls = {
        'fetch, silent': () => post('${silent}'),
        'fetch, refused': () => post('127.0.0.1:4'),
        'fetch, cut short': () => post('${cutShort}'),
        'fetch, dropping': () => post('${dropping}'),
        'http, silent': () => put('${silent}', { signal: signal() }),
        'http, refused': () => put('127.0.0.1:4'),
        'http, cut short': () => put('${cutShort}'),
      };
      await Promise.all(Object.entries(calls).map(([name, call]) => withScope({ name }, call).catch((error) => {
        capture(error);
        if ('call' in error) console.log('written');
      })));
      await flush();
      process.exit();`);

    const seen = reports.map(({ scope, links }) => [
      scope.name,
      links.map(({ data }) => data?.call ?? data?.stillConnecting).find(Boolean),
    ]);
    const call = (method, host, least = 0) => ({
      method,
      host,
      path: '/hooks/[redacted]',
      elapsedMs: expect.toSatisfy((ms) => ms >= least),
    });
    expect([Object.fromEntries(seen), stdout]).toEqual([
      {
        'fetch, silent': call('POST', silent, 1),
        'fetch, refused': call('POST', '127.0.0.1:4'),
        'fetch, cut short': call('POST', cutShort),
        'fetch, dropping': call('POST', dropping, 1),
        'http, silent': call('PUT', silent, 1),
        'http, refused': call('PUT', '127.0.0.1:4'),
        'http, cut short': call('PUT', cutShort),
      },
      '',
    ]);
  });

  test.each([
    ['express', 'cjs', "require('express')().get('/orders/:id', fail)", 'app.listen'],
    [
      'express',
      'mjs',
      "(await import('express')).default().get('/orders/:id', fail)",
      'app.listen',
    ],
    ['koa', 'mjs', "new (await import('koa')).default().use(fail)", 'app.listen'],
    [
      'fastify',
      'mjs',
      "(await import('fastify')).default().get('/orders/:id', fail); await app.ready()",
      'app.server.listen',
    ],
  ])(
    'the preload reports what a preloaded Sentry.init does of %s, in %s',
    async (_, type, make, listen) => {
      const app = createApp(
        {
          'plain.mjs': "import { init } from '@sentry/node'; init();",
          [`app.${type}`]: `const fail = () => { throw new Error('boom', { cause: new Error('root') }); };
        const app = ${make};
        const server = ${listen}(0, '127.0.0.1', async () => {
          await fetch('http://127.0.0.1:' + server.address().port + '/orders/7');
          server.close().closeAllConnections();
        });`,
        },
        { project },
      );
      const [plain, ours] = await Promise.all(
        ['./plain.mjs', 'causeline/register'].map(async (preload) => {
          const mock = closing(await SENTRY.mock());
          const env = { SENTRY_DSN: mock.dsn };
          await app.run(`app.${type}`, { runtime, flags: ['--import', preload], env });
          return mock.reports.map(({ rootCause, event }) => [
            rootCause.message,
            event.transaction,
            event.request.url.replace(/:\d+/, ''),
          ]);
        }),
      );
      expect([ours, plain.length]).toEqual([plain, 1]);
    },
  );
});
