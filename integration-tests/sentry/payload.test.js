import { once } from 'node:events';
import { createServer } from 'node:http';
import { createRequire } from 'node:module';
import * as Sentry from '@sentry/node';
import axios from 'axios';
import { TraceableError, capture, flush, init, readChain } from 'causeline';
import { expressErrors } from 'causeline/frameworks';
import { sentry, sentryIntegration } from 'causeline/sentry';
import { mockSentry } from 'causeline/testing';
import fc from 'fast-check';
import { afterEach, beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { closing } from '../support/app.js';
import { serveSite } from '../support/site.js';

// Each test starts the SDK anew, and each start adds a listener.
process.setMaxListeners(100);

/** What the SDK writes on each error that it captures. */
const SDK_MARK = '__sentry_captured__';

let vendor;
beforeEach(async () => {
  vendor = await mockSentry();
});
afterEach(async () => {
  await Sentry.close();
  for (const scope of [Sentry.getCurrentScope(), Sentry.getIsolationScope()]) {
    scope.setUser({}).clearBreadcrumbs().setClient(undefined);
  }
  await vendor.close();
});

function start(sentryOptions, options) {
  const adapters = [sentry(Sentry, { dsn: vendor.dsn, ...sentryOptions })];
  return closing(init({ adapters, flushTimeout: 30_000, outbox: false, ...options }));
}

async function sent() {
  expect(await flush()).toBe(true);
  await Sentry.flush(30_000);
  return vendor.reports;
}

function checkoutFailure() {
  const refused = Object.assign(new Error('connect ECONNREFUSED'), {
    code: 'ECONNREFUSED',
    errno: -111,
    syscall: 'connect',
  });
  return new TraceableError('checkout failed', {
    cause: new AggregateError([refused, 'timeout'], 'no database'),
    data: { orderId: 7 },
  });
}

describe('a chain', () => {
  test('becomes linked exceptions, with the thrown error last', async () => {
    start({ release: 'shop@1' }, { tags: { region: 'eu' } });
    const error = checkoutFailure();
    const id = capture(error, { level: 'warning', data: { cart: 2 } });

    const [{ event }] = await sent();
    expect(event.exception.values.map(({ stacktrace: _, ...rest }) => rest)).toEqual([
      {
        type: 'string',
        value: 'timeout',
        mechanism: {
          type: 'chained',
          handled: true,
          exception_id: 3,
          parent_id: 1,
          source: 'errors[1]',
          synthetic: true,
        },
      },
      {
        type: 'Error',
        value: 'connect ECONNREFUSED',
        mechanism: {
          type: 'chained',
          handled: true,
          exception_id: 2,
          parent_id: 1,
          source: 'errors[0]',
          data: { code: 'ECONNREFUSED', errno: -111, syscall: 'connect' },
        },
      },
      {
        type: 'AggregateError',
        value: 'no database',
        mechanism: {
          type: 'chained',
          handled: true,
          exception_id: 1,
          parent_id: 0,
          source: 'cause',
          is_exception_group: true,
        },
      },
      {
        type: 'TraceableError',
        value: 'checkout failed',
        mechanism: { type: 'generic', handled: true, exception_id: 0, data: { orderId: 7 } },
      },
    ]);
    expect(event).toMatchObject({
      event_id: id,
      level: 'warning',
      release: 'shop@1',
      tags: { region: 'eu' },
      extra: { cart: 2, occurrences: 1 },
    });
    expect([event.fingerprint, Object.getOwnPropertyNames(error)]).toEqual([
      undefined,
      ['stack', 'message', 'cause', 'data', SDK_MARK],
    ]);
  });

  test('has source context and debug ids on every link', async () => {
    const cause = createRequire(import.meta.url)('./fixtures/fail.cjs')();
    vi.stubGlobal('_sentryDebugIds', {
      [cause.stack.split('\n').slice(0, 2).join('\n')]: '11111111-1111-4111-8111-111111111111',
    });
    onTestFinished(() => vi.unstubAllGlobals());
    start();
    capture(new Error('outer', { cause }));

    const [{ event }] = await sent();
    const [causeTop, outerTop] = event.exception.values.map(({ stacktrace }) =>
      stacktrace.frames.at(-1),
    );
    expect([causeTop.context_line, outerTop.context_line]).toEqual([
      expect.stringContaining("new Error('inner')"),
      expect.stringContaining("new Error('outer'"),
    ]);
    expect(event.debug_meta.images).toEqual([
      {
        type: 'sourcemap',
        code_file: causeTop.filename,
        debug_id: '11111111-1111-4111-8111-111111111111',
      },
    ]);
  });

  test('of 2,000 deep stacks keeps both ends, marks the gap and stays under 1 MiB', async () => {
    start();
    const deep = (depth, cause) =>
      depth === 0 ? new Error('link', { cause }) : deep(depth - 1, cause);
    let error = new RangeError('root');
    for (let count = 1; count < 2000; count++) error = deep(50, error);
    for (let count = 0; count < 100; count++) Sentry.addBreadcrumb({ message: 'x'.repeat(9000) });
    capture(error);

    const [{ rootCause, links }] = await sent();
    expect([rootCause.message, rootCause.frames[0].file]).toEqual(['root', import.meta.filename]);
    expect(
      links.reduce((sum, { data }) => sum + 1 + (data['causeline.omitted_above'] ?? 0), 0),
    ).toBe(2000);
    expect(Math.max(...vendor.bodies.map((body) => Buffer.byteLength(body)))).toBeLessThan(2 ** 20);
  });

  test('keeps exact paths, and frames that this SDK cannot read', async () => {
    start();
    const frames = [
      '    at C:\\Program Files (x86)\\a.js:1:2',
      '    at page (/app/(group)/page.js:3:4)',
    ];
    const cause = Object.assign(new Error('from a browser'), {
      stack: 'pay@https://shop.test/a.js:5:6',
    });
    capture(
      Object.assign(new Error('x', { cause }), { stack: ['Error: x', ...frames].join('\n') }),
    );

    const [{ links }] = await sent();
    expect(links.flatMap((link) => link.frames.map(({ file, line }) => [file, line]))).toEqual([
      ['C:\\Program Files (x86)\\a.js', 1],
      ['/app/(group)/page.js', 3],
      ['https://shop.test/a.js', 5],
    ]);
  });
});

describe("a link's facts", () => {
  test('are scalars on the issue page, the most useful first, and the mock nests them again', async () => {
    const body = { errors: [{ message: 'No such order', 'order.id': 7 }] };
    const url = await serveSite({});
    const error = await axios
      .get(`${url}/orders/7`, { proxy: false, transformResponse: () => body })
      .catch((error) => error);
    start();
    capture(error);

    const [{ event, links }] = await sent();
    const { data } = event.exception.values.at(-1).mechanism;
    expect(Object.values(data).filter((value) => typeof value === 'object')).toEqual([]);
    expect(Object.keys(data)[0]).toBe('status');
    expect(data).toMatchObject({
      'response.status': 404,
      'response.data.errors[0].message': 'No such order',
      'response.data.errors[0]["order.id"]': 7,
    });
    expect(links[0].data).toEqual(readChain(error, { redact: true })[0].data);
  });

  test('of any shape come out of the mock as they went in', async () => {
    start({}, { redact: false, rateLimit: false });
    const key = fc.string({ unit: fc.constantFrom(...'a0.[]"\\ '), maxLength: 3 });
    const shapes = fc.sample(fc.object({ key, maxDepth: 1, maxKeys: 4, values: [fc.nat()] }), 30);
    const errors = shapes.map((shape) => new TraceableError('x', { data: { shape } }));
    const ids = errors.map((error) => capture(error));

    const reports = await sent();
    expect(ids.map((id) => reports.find((report) => report.id === id).links[0].data)).toEqual(
      errors.map((error) => readChain(error)[0].data),
    );
  });
});

describe('the thrown value', () => {
  test('is seen by every hook, and only the SDK writes on it', async () => {
    const seen = [];
    const note = (event, hint) => (seen.push(hint.originalException), event);
    const watcher = { name: 'Watcher', preprocessEvent: note, processEvent: note };
    start({ integrations: [watcher], beforeSend: note });
    const error = new Error('x');
    capture(error);
    await sent();
    expect([seen.map((value) => value === error), Reflect.ownKeys(error)]).toEqual([
      [true, true, true],
      ['stack', 'message', SDK_MARK],
    ]);
  });

  test.each(['cause', 'errors', 'code'])('arrives though its %s throws', async (key) => {
    start();
    const get = () => expect.unreachable();
    const error = Object.assign(new Error('x'), { errno: -2 });
    capture(Object.defineProperty(error, key, { get, enumerable: true }));
    expect([(await sent()).length, await Sentry.flush(30_000)]).toEqual([1, true]);
  });

  test('brings back nothing that beforeReport took out', async () => {
    const beforeReport = (report) => ({
      ...report,
      links: [{ ...report.links[0], message: 'No such customer' }],
    });
    start({}, { beforeReport });
    Sentry.getClient().addEventProcessor((event) => {
      event.exception.values.at(-1).value += ' (checked)';
      return event;
    });
    capture(new Error('No customer Ada', { cause: new Error('Ada is gone') }));
    const [{ links }] = await sent();
    expect(links.map(({ message }) => message)).toEqual(['No such customer (checked)']);
  });
});

test('what a processor adds is masked: words, fields, the fingerprint and attachments', async () => {
  const secret = crypto.randomUUID();
  start();
  Sentry.getClient().addEventProcessor((event, hint) => {
    const { password } = hint.originalException;
    const [thrown] = event.exception.values;
    Object.assign(thrown.mechanism.data, { tried: password });
    hint.attachments = [{ filename: 'login.txt', data: `Tried ${password}` }];
    event.exception.values.unshift({ type: 'Note', value: `Tried ${password}` });
    return { ...event, fingerprint: [password] };
  });
  capture(Object.assign(new Error('Login failed'), { password: secret }));

  await sent();
  expect(vendor.bodies.join()).not.toContain(secret);
  expect(vendor.bodies.join().match(/Tried \[redacted\]/g)).toHaveLength(2);
});

test('a tag with a line break is one that Sentry takes', async () => {
  start();
  capture(new Error('x'), { tags: { query: 'select 1\nfrom orders' } });
  expect((await sent())[0].tags).toEqual({ query: 'select 1\\nfrom orders' });
});

describe('grouping', () => {
  test('a fingerprint arrives, and so does the call site of an error without frames', async () => {
    start();
    capture(new Error('x'), { fingerprint: ['payments', 'stripe'] });
    await flush();
    (function loadCart() {
      capture('Failed to fetch');
    })();

    const [given, frameless] = await sent();
    expect([given.event.fingerprint, frameless.event.fingerprint]).toEqual([
      ['payments', 'stripe'],
      undefined,
    ]);
    expect([frameless.links[0].frames[0].function, frameless.data.callSite]).toEqual([
      'loadCart',
      expect.stringMatching(/^at loadCart/),
    ]);
  });

  test("Sentry's Dedupe swallows neither a repeat nor a distinct wrapper, and the counts add up", async () => {
    start();
    for (let count = 0; count < 1000; count++) capture(new Error('same', { cause: 'timeout' }));
    capture(new TypeError('other', { cause: 'timeout' }));
    expect((await sent()).map(({ occurrences }) => occurrences).sort()).toEqual([
      1, 1, 1, 1, 1, 1, 995,
    ]);
  });
});

test('200 distinct errors in one tick all arrive, each with the scope of its capture', async () => {
  start();
  for (let user = 0; user < 200; user++) {
    Sentry.withIsolationScope(() => {
      Sentry.setUser({ id: `u${user}` });
      Sentry.withScope((scope) => {
        scope.setTag('step', `s${user}`);
        capture(new Error(`${user}`), { fingerprint: `kind ${user}` });
      });
      Sentry.setUser({ id: 'too late' });
    });
  }
  const seen = (await sent()).map(({ links, event }) =>
    [links[0].message, event.user.id, event.tags.step].join(),
  );
  expect(seen.sort()).toEqual(
    Array.from({ length: 200 }, (_, user) => `${user},u${user},s${user}`).sort(),
  );
});

test('a second init with the same adapter loses and doubles nothing that was under way', async () => {
  const options = {
    adapters: [sentry(Sentry, { dsn: vendor.dsn })],
    flushTimeout: 30_000,
    rateLimit: false,
  };
  init(options);
  const ids = Array.from({ length: 30 }, () => capture(new Error('x')));
  closing(init(options));
  expect((await sent()).map(({ id }) => id).sort()).toEqual(ids.sort());
});

test('what the SDK adds to an event is masked: contexts, the query and console arguments', async () => {
  const secret = crypto.randomUUID();
  start();
  Sentry.withIsolationScope((scope) => {
    scope.setContext('app', { token: secret });
    scope.setSDKProcessingMetadata({
      normalizedRequest: {
        url: `http://shop.test/?code=${secret}`,
        query_string: `code=${secret}`,
      },
    });
    for (const given of [
      ['password:', secret],
      ['login token=%s for', secret, 'ada'],
    ]) {
      scope.addBreadcrumb({
        category: 'console',
        message: given.join(' '),
        data: { arguments: given },
      });
    }
    capture(new Error('x'));
  });
  const [{ event }] = await sent();
  expect(event.breadcrumbs.map(({ message }) => message)).toEqual([
    'password: [redacted]',
    'login token=[redacted] for ada',
  ]);
  expect([event.contexts.app.token, event.request.query_string]).toEqual([
    '[redacted]',
    'code=[redacted]',
  ]);
  expect(vendor.bodies.join()).not.toContain(secret);
});

describe("the SDK's own filters", () => {
  test('beforeSend sees the original error once, also across a retry, and may change the event', async () => {
    const beforeSend = vi.fn((event) => ({ ...event, tags: { seen: 'yes' } }));
    start({ beforeSend });
    vendor.actOut({ status: 503 }, 1);
    const error = new Error('x');
    capture(error);
    expect(await sent()).toMatchObject([{ tags: { seen: 'yes' } }]);
    expect(beforeSend.mock.calls.map(([, hint]) => hint.originalException)).toEqual([error]);
  });

  test.each([
    { beforeSend: () => null },
    { sampleRate: 0 },
    { ignoreErrors: ['unwanted'] },
    { enabled: false },
  ])('with %o, flush is true and nothing is sent', async (options) => {
    start(options);
    capture(new Error('unwanted'));
    expect(await sent()).toEqual([]);
  });

  test("an event that finds the client's buffer full is sent later", async () => {
    start();
    for (let count = 0; count < 70; count++)
      Sentry.captureException(new Error(`the app's own ${count}`));
    const id = capture(new Error('ours'));
    expect((await sent()).filter((report) => report.id === id)).toHaveLength(1);
  });
});

describe('an error that Sentry captures by itself', () => {
  const secret = crypto.randomUUID();
  const secretChain = () =>
    new Error('outer', { cause: { password: secret, cause: `Bearer ${secret}` } });

  test.each([
    ['sentry(Sentry, options)', () => start()],
    [
      'sentry(Sentry)',
      () => (Sentry.init({ dsn: vendor.dsn }), closing(init({ adapters: [sentry(Sentry)] }))),
    ],
    [
      'sentryIntegration()',
      () => Sentry.init({ dsn: vendor.dsn, integrations: [sentryIntegration()] }),
    ],
  ])('is whole and redacted under %s', async (_, setUp) => {
    setUp();
    Sentry.captureException(secretChain());
    const [{ links, event }] = await sent();
    expect(links.map(({ message }) => message)).toEqual([
      'outer',
      '{"password":"[redacted]"}',
      'Bearer [redacted]',
    ]);
    expect(event.fingerprint).toBeUndefined();
    expect(vendor.bodies.join()).not.toContain(secret);
  });

  test.each([
    [
      'before',
      async (error) => (Sentry.captureException(error), await Sentry.flush(), capture(error)),
    ],
    ['just before', (error) => (Sentry.captureException(error), capture(error))],
    ['after', (error) => (capture(error), Sentry.captureException(error))],
  ])('arrives once if that is %s ours', async (_, both) => {
    start();
    await both(new Error('x'));
    expect(await sent()).toHaveLength(1);
  });
});

describe('an error that Sentry catches in a request, and that a hook reports later', () => {
  /** Serves one request, in which Sentry has the error first. */
  async function request(afterwards) {
    start();
    const error = new Error('x');
    const server = createServer(async (_, response) => {
      const captureContext = { tags: { layer: 'orders' } };
      Sentry.captureException(error, { mechanism: { handled: false }, captureContext });
      // Far more turns than an error is given outside a request.
      for (let turn = 0; turn < 200; turn++) await new Promise(setImmediate);
      response.end(await afterwards(error));
    });
    await once(closing(server).listen(0, '127.0.0.1'), 'listening');
    const response = await fetch(`http://127.0.0.1:${server.address().port}`);
    return response.text();
  }

  test("is the hook's report, with what Sentry's event knew", async () => {
    const id = await request((error) => capture(error, { handled: false }));
    expect(await sent()).toMatchObject([{ id, tags: { layer: 'orders' } }]);
  });

  test("is Sentry's event under the same id, if a flush came between", async () => {
    const id = await request(async (error) => (await Sentry.flush(30_000), capture(error)));
    expect(await sent()).toMatchObject([{ id, handled: false }]);
  });
});

test("errors that wait for a hook leave the client's buffer to the app", async () => {
  start();
  expressErrors();
  for (let count = 0; count < 90; count++)
    Sentry.captureException(new Error(`${count}`), { mechanism: { handled: false } });
  Sentry.captureException(new Error('last'));
  expect(await sent()).toHaveLength(91);
});

test('repeats that Sentry has sent by itself are not counted again', async () => {
  start({ integrations: (all) => all.filter(({ name }) => name !== 'Dedupe') });
  for (let count = 0; count < 12; count++) {
    const error = new Error('same');
    if (count % 2 === 0) Sentry.captureException(error);
    capture(error);
  }
  expect((await sent()).reduce((sum, { occurrences }) => sum + occurrences, 0)).toBe(12);
});

describe('what is missing is said once, and the errors are printed', () => {
  const notInstalled = '@sentry/not-installed';
  test.each([
    ['no valid DSN', () => sentry(Sentry, {})],
    ['not set up', () => sentry(Sentry)],
    ['SDK is missing', () => sentry(undefined, { dsn: vendor.dsn })],
    [
      'SDK is missing',
      () => sentry(() => createRequire(import.meta.url)(notInstalled), { dsn: vendor.dsn }),
    ],
  ])('%s', async (problem, adapter) => {
    const [warn, print] = ['warn', 'error'].map((method) =>
      vi.spyOn(console, method).mockImplementation(() => {}),
    );
    closing(init({ adapters: [adapter()] }));
    capture(new Error('first'));
    capture(new Error('second'));
    expect(await flush()).toBe(true);
    expect(warn.mock.calls).toEqual([[expect.stringContaining(problem)]]);
    expect(print.mock.calls.map(([text]) => text.split('\n')[0])).toEqual([
      'Error: first',
      'Error: second',
    ]);
  });

  test('a DSN in place of the SDK is refused', () => {
    expect(() => sentry({ dsn: vendor.dsn })).toThrow('pass the SDK first');
    expect(() => sentry(Sentry, vendor.dsn)).toThrow('the options must be an object');
  });
});

test('the lazy form loads the SDK once, on the first report, and again after a load that failed', async () => {
  vi.spyOn(console, 'error').mockImplementation(() => {});
  const load = vi
    .fn()
    .mockRejectedValueOnce(new TypeError('Failed to fetch a module'))
    .mockResolvedValue(Sentry);
  closing(
    init({
      adapters: [sentry(load, { dsn: vendor.dsn })],
      flushTimeout: 30_000,
      onInternalError() {},
    }),
  );
  await flush();
  expect(load).not.toHaveBeenCalled();
  capture(new Error('a'));
  capture(new Error('b'));
  expect([(await sent()).length, load.mock.calls.length]).toEqual([2, 2]);
});
