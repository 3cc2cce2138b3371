import { once } from 'node:events';
import { createRequire } from 'node:module';
import { connect } from 'node:net';
import { join } from 'node:path';
import { PassThrough } from 'node:stream';
import { capture, init } from 'causeline';
import { koaErrors } from 'causeline/frameworks';
import { fail } from 'causeline/result';
import { memoryAdapter } from 'causeline/testing';
import { describe, expect, test } from 'vitest';
import { PROJECT, closing } from '../support/app.js';
import { CHAIN, serve, summary } from './serve.js';

const project = join(PROJECT, 'apps/services');

const FAILURES = [
  ['POST /orders/7?token=hunter2', '/orders/:id', CHAIN],
  ['GET /shop/items/3', '/shop/items/:sku', CHAIN],
  ['GET /guarded', undefined, CHAIN],
  ['GET /own', '/own', CHAIN],
  ['GET /unwritable', '/unwritable', CHAIN],
  ['GET /text', '/text', ['non-error thrown: "only text"']],
  ['GET /record', '/record', ['Not sold', ...CHAIN]],
  ['GET /status/503', '/status/:code', ['Status 503']],
];
const QUIET = ['GET /ok', 'GET /nowhere', 'GET /status/404', 'GET /refused'];

const requests = FAILURES.map(([request]) => request);
const expected = FAILURES.map(([request, route, chain]) => ({
  chain,
  handled: false,
  method: request.split(' ')[0],
  route,
}));

describe.each([
  { title: 'Koa 2', name: 'koa', installedAs: 'koa-2', project },
  { title: 'Koa 3', name: 'koa', project },
])('$title', (framework) => {
  test.each([
    ["Koa's own printing", {}, 'stderr'],
    ["the app's listener", { OWN_LISTENER: '1' }, 'stdout'],
  ])('each failure is reported once, and the responses and %s stay', async (_, env, stream) => {
    const plain = await serve(framework, [...requests, ...QUIET], { env });
    const hooked = await serve(framework, [...requests, ...QUIET], { hook: {}, env });

    expect(hooked.reports.map(summary)).toEqual(expected);
    expect(hooked.reports[0].mechanism).toBe('koa');
    expect(hooked.seen).toEqual(plain.seen);
    expect(plain.seen[stream]).toContain('Order failed');
  });

  test('includeExpected also reports client errors', async () => {
    const { reports } = await serve(framework, QUIET, { hook: { includeExpected: true } });

    expect(reports.map(({ links }) => links[0].message)).toEqual(['Status 404', 'Forbidden']);
  });

  test('beside its own capture, Sentry gets one event for each failure', async () => {
    const form = 'sentry(Sentry)';
    const alone = await serve(framework, requests.slice(0, 1), { form });
    const { reports, sentry } = await serve(framework, requests, { hook: {}, form });

    expect(alone.sentry.reports[0].event.exception.values.at(-1).mechanism.type).toBe(
      'auto.middleware.koa',
    );
    expect(reports.map(summary)).toEqual(expected);
    expect(sentry.reports.map(({ id }) => id).sort()).toEqual(reports.map(({ id }) => id).sort());
    expect(JSON.stringify(sentry.bodies)).not.toMatch(/[:=]hunter2/);
  });

  const Koa = createRequire(join(project, 'package.json'))(framework.installedAs ?? 'koa');

  test("a thrown result is one report with its layers, though a listener captures Koa's error", async () => {
    const memory = memoryAdapter();
    const { flush } = closing(init({ adapters: [memory], outbox: false }));
    const app = new Koa().use(() => Promise.reject(fail(new Error('No stock')).push('NO_SALE')));
    koaErrors(app.on('error', (error) => capture(error)));
    const server = closing(app.listen(0, '127.0.0.1'));
    await once(server, 'listening');

    const { status } = await fetch(`http://127.0.0.1:${server.address().port}`);
    await flush();

    expect(status).toBe(500);
    expect(memory.reports.map(summary)).toEqual([
      { chain: ['NO_SALE', 'No stock'], handled: false, method: 'GET' },
    ]);
  });

  describe('in the middle of a streamed answer', () => {
    /** Gives the reports, once Koa has emitted the error that `interrupt` brings about. */
    async function interrupted(interrupt) {
      const memory = memoryAdapter();
      const { flush } = closing(init({ adapters: [memory], outbox: false }));
      const body = new PassThrough();
      body.write('start');
      const app = new Koa().use((context) => void (context.body = body));
      app.silent = true;
      koaErrors(app);
      const server = closing(app.listen(0, '127.0.0.1'));
      await once(server, 'listening');
      const client = connect(server.address().port, '127.0.0.1').on('error', () => {});
      client.write('GET / HTTP/1.1\r\nHost: shop\r\n\r\n');
      await once(client, 'data');

      const emitted = new Promise((resolve) => app.on('error', resolve));
      interrupt({ client, body });
      await emitted;
      await new Promise(setImmediate);
      await flush();
      client.destroy();
      return memory.reports.map(({ links }) => links[0].message);
    }

    test('a client that hangs up is no failure', async () => {
      expect(await interrupted(({ client }) => client.resetAndDestroy())).toEqual([]);
    });

    test('a source that breaks is one', async () => {
      const cutShort = Object.assign(new Error('aborted'), { code: 'ECONNRESET' });

      expect(await interrupted(({ body }) => body.destroy(cutShort))).toEqual(['aborted']);
    });
  });
});

test('what is no app is named', () => {
  expect(() => koaErrors({ includeExpected: true })).toThrow('pass the app first');
});
