import { init } from 'causeline';
import { honoErrors } from 'causeline/frameworks';
import { memoryAdapter } from 'causeline/testing';
import { Hono } from 'hono';
import { describe, expect, test, vi } from 'vitest';
import { closing } from '../support/app.js';
import { CHAIN, serve, summary } from './serve.js';

/** The requests that every server must report: the request, its route, and the chain's messages. */
const FAILURES = [
  ['POST /orders/7?token=hunter2', '/orders/:id', CHAIN],
  ['GET /later', '/later', CHAIN],
  ['GET /shop/items/3', '/shop/items/:sku', CHAIN],
  ['GET /own', '/own', CHAIN],
  ['GET /text', '/text', ['only text']],
  ['GET /status/503', '/status/:code', ['Status 503']],
];
const QUIET = ['GET /ok', 'GET /nowhere', 'GET /status/404'];
const REDIRECT = 'GET /status/302';
const FILTERED = ['GET /message/Known%20noise', 'GET /message/Dropped%20on%20review'];

const express = {
  name: 'express',
  automatic: 'auto.http.express',
  failures: [
    ['GET /guarded', undefined, CHAIN],
    // The second time, Sentry has the source lines at hand, and its own event is ready at once.
    ['GET /a/b/c/busy', '/a/b/c/busy', CHAIN],
    ['GET /a/b/c/busy', '/a/b/c/busy', CHAIN],
  ],
  quiet: [],
};
const FRAMEWORKS = [
  { ...express, title: 'Express 4', installedAs: 'express-4' },
  { ...express, title: 'Express 5' },
  {
    title: 'Fastify',
    name: 'fastify',
    automatic: 'auto.function.fastify',
    failures: [['GET /guarded', '/guarded', CHAIN]],
    quiet: ['GET /invalid', 'GET /refused'],
  },
  {
    title: 'Hono',
    name: 'hono',
    automatic: 'auto.http.hono.context_error',
    failures: [['GET /guarded', '/guarded', CHAIN]],
    quiet: [],
  },
];

describe.each(FRAMEWORKS)('$title', (framework) => {
  const failures = [...FAILURES, ...framework.failures];
  const requests = [...failures.map(([request]) => request), ...QUIET, ...framework.quiet];
  const expected = failures.map(([request, route, chain]) => ({
    chain,
    handled: false,
    method: request.split(' ')[0],
    route,
  }));

  test('each failure is reported once, and the responses and the output stay the same', async () => {
    const plain = await serve(framework, [...requests, REDIRECT]);
    const hooked = await serve(framework, [...requests, REDIRECT], { hook: {} });

    expect(hooked.reports.map(summary)).toEqual(expected);
    expect(hooked.reports.map(({ mechanism }) => mechanism)).toEqual(
      failures.map(() => framework.name),
    );
    expect(hooked.seen).toEqual(plain.seen);
    expect(plain.seen.stdout).toBe('The app saw: Order failed\n');
    expect(plain.seen.stderr).toContain('Order failed');
  });

  test('includeExpected also reports redirects and client errors', async () => {
    const { reports } = await serve(framework, [...QUIET, REDIRECT], {
      hook: { includeExpected: true },
    });

    expect(reports.map(({ links }) => links[0].message)).toEqual(['Status 404', 'Status 302']);
  });

  test.each(['sentry(Sentry, { dsn })', 'sentry(Sentry)'])(
    'with %s, Sentry and a second adapter each get one whole, redacted report',
    async (form) => {
      const { reports, sentry } = await serve(framework, [...requests, ...FILTERED], {
        hook: {},
        form,
      });

      expect(reports.map(summary)).toEqual(expected);
      const order = ({ id }) => reports.findIndex((report) => report.id === id);
      const received = sentry.reports.toSorted((a, b) => order(a) - order(b));
      expect(received.map(summary)).toEqual(expected);
      expect(received.map(({ id }) => id)).toEqual(reports.map(({ id }) => id));
      expect(received[0].rootCause.data).toEqual({ code: 'ECONNREFUSED' });
      expect(received[0].event.request.url).toContain('/orders/7');
      expect(JSON.stringify([reports, sentry.bodies])).not.toMatch(/[:=]hunter2/);
    },
  );

  // Without this, the test above could pass only because Sentry had instrumented nothing.
  test('without the hook, Sentry captures the error by itself, whole and redacted', async () => {
    const { reports, sentry } = await serve(framework, ['POST /orders/7'], {
      form: 'sentry(Sentry, { dsn })',
    });

    expect(reports).toEqual([]);
    expect(sentry.reports.map(summary)).toEqual([{ chain: CHAIN, handled: false }]);
    expect(sentry.reports[0].event.exception.values.at(-1).mechanism.type).toBe(
      framework.automatic,
    );
  });
});

describe.each(FRAMEWORKS.slice(0, 2))('$title', (framework) => {
  test('an error is left out when the app had already set a 4xx status', async () => {
    const { reports, seen } = await serve(framework, ['GET /refused'], { hook: {} });

    expect(seen.responses[0].status).toBe(403);
    expect(reports).toEqual([]);
  });

  test('an error that Sentry has sent before it gets to the hook is not sent again', async () => {
    const { reports, sentry } = await serve(framework, ['GET /slow'], {
      hook: {},
      form: 'sentry(Sentry)',
    });

    expect(reports.map(summary)).toMatchObject([{ chain: CHAIN, route: '/slow' }]);
    expect(sentry.reports.map(summary)).toMatchObject([{ chain: CHAIN, handled: false }]);
    expect(sentry.reports[0].event.request.url).toContain('/slow');
  });
});

test('Hono: an error with a 4xx status is reported if the client gets a 500 for it', async () => {
  vi.spyOn(console, 'error').mockImplementation(() => {});
  const memory = memoryAdapter();
  const { close } = init({ adapters: [memory], outbox: false });
  const failing = (message) => () =>
    Promise.reject(Object.assign(new Error(message), { status: 404 }));
  const own = new Hono()
    .get('/', failing('answered'))
    .onError((_, context) => context.text('', 404));
  const app = new Hono().use(honoErrors()).get('/', failing('not answered')).route('/own', own);

  const statuses = [(await app.request('/')).status, (await app.request('/own')).status];
  await close();

  expect(statuses).toEqual([500, 404]);
  expect(memory.reports.map(({ links }) => links[0].message)).toEqual(['not answered']);
});

test("Hono: when the app's onError throws too, both errors are reported", async () => {
  const memory = memoryAdapter();
  closing(init({ adapters: [memory], outbox: false }));
  const second = new Error('The error page failed');
  const app = new Hono()
    .use(honoErrors())
    .get('/orders', () => Promise.reject(new Error('Order failed')))
    .onError(() => Promise.reject(second));

  await expect(app.request('/orders')).rejects.toBe(second);

  expect((await memory.waitFor(2)).map(summary)).toMatchObject([
    { chain: ['Order failed'], route: '/orders' },
    { chain: ['The error page failed'], route: '/orders' },
  ]);
});

describe('Hono, with a middleware between the hook and the route', () => {
  const failing = () => Promise.reject(new Error('route'));
  const after = (step) => async (context, next) => {
    await next();
    step(context);
  };
  const raise = (error) => {
    throw error;
  };
  const NO_RESPONSE = 'No response for /orders. Return one from the handler, or await next().';

  test.each([
    ['that fails too', after(() => raise(new Error('late'))), failing, [['route'], ['late']]],
    [
      'that wraps the error',
      after(({ error }) => raise(new Error('late', { cause: error }))),
      failing,
      [['late', 'route']],
    ],
    ['that throws it again', after(({ error }) => raise(error)), failing, [['route']]],
    ['that clears it', after((context) => (context.error = undefined)), failing, []],
    ['that is a second hook', honoErrors(), failing, [['route']]],
    ['that forgets next()', (_context, _next) => {}, failing, [[NO_RESPONSE]]],
    ['and a route that forgets to return', after(() => {}), () => {}, [[NO_RESPONSE]]],
  ])('%s', async (_, middleware, route, chains) => {
    const memory = memoryAdapter();
    const { flush } = closing(init({ adapters: [memory], outbox: false }));
    const app = new Hono()
      .use(honoErrors(), middleware)
      .get('/orders', route)
      .onError((_error, context) => context.text('Sorry', 500));

    expect((await app.request('/orders')).status).toBe(500);
    await flush();
    expect(memory.reports.map(summary)).toMatchObject(
      chains.map((chain) => ({ chain, route: '/orders' })),
    );
  });
});
