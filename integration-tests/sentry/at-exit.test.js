// An event that is sent with the app frozen is as good as any other, and goes round nothing.

import { once } from 'node:events';
import { createServer } from 'node:http';
import { connect } from 'node:net';
import { describe, expect, test } from 'vitest';
import { closing, createApp } from '../support/app.js';
import { startReceiver, titlesOf } from './receiver.js';

const SDKS = { 9: 'sentry-node-9', 10: 'sentry-node-10', 11: '@sentry/node' };

/** After a crash, it prints a line only if the app is let run on. */
const CRASH = `setTimeout(() => { setImmediate(() => console.log('ran on')); throw failure(); }, 300);`;
const EXIT = 'capture(failure()); process.exit(2);';

async function runWith(script, { sdk = SDKS[11], options = '', adapter, env, answer } = {}) {
  const receiver = closing(await startReceiver(answer));
  const app = createApp({
    'app.mjs': `import * as Sentry from '${sdk}';
      import { createRequire } from 'node:module';
      import { capture, flush, init } from 'causeline';
      import { sentry } from 'causeline/sentry';
      const receiver = '${receiver.url}';
      const options = { dsn: '${receiver.dsn}', release: '1', registerEsmLoaderHooks: false, ${options} };
      init({ adapters: [${adapter ?? 'sentry(Sentry, options)'}], flushTimeout: 60_000 });
      const failure = () => new Error('outer', { cause: new Error('postgres://app:' + 'hunter' + '2@db') });
      // ${'a long line '.repeat(20)}
      ${script}`,
  });
  const ended = await app.run('app.mjs', { env });
  return { ...ended, app, receiver, events: receiver.all('event') };
}

const topFrameOf = ({ exception }) => exception.values[0].stacktrace.frames.at(-1);
const shapeOf = ({ contexts }) =>
  Object.entries(contexts).flatMap(([name, fields]) =>
    Object.keys(fields).map((key) => `${name}.${key}`),
  );

describe.each(Object.entries(SDKS))('@sentry/node %s', (_, sdk) => {
  test('a crash has all that an event of the running app has, and crashes the session', async () => {
    const { events, receiver, stdout, code, app } = await runWith(
      `globalThis._sentryDebugIds = { [new Error().stack]: 'aaaaaaaa-aaaa-4aaa-8aaa-aaaaaaaaaaaa' };
      Sentry.setUser({ id: 7 });
      Sentry.setTag('region', 'north');
      Sentry.addBreadcrumb({ message: 'opened the cart' });
      capture(failure());
      await flush();
      ${CRASH}`,
      { sdk, options: 'beforeSend: (event) => ({ ...event, logger: "seen" })' },
    );
    expect([code, stdout, app.stored()]).toEqual([1, '', []]);
    const [live, crash] = events;
    expect([events.length, live.level, crash.level]).toEqual([2, 'error', 'fatal']);
    expect(crash).toMatchObject({
      user: { id: 7 },
      tags: { region: 'north' },
      logger: 'seen',
      breadcrumbs: [{ message: 'opened the cart' }],
      debug_meta: { images: [{ debug_id: 'aaaaaaaa-aaaa-4aaa-8aaa-aaaaaaaaaaaa' }] },
    });
    expect(topFrameOf(crash).post_context[0]).toMatch(/a long line.* \{snip\}$/);
    expect(topFrameOf(crash)).toEqual(topFrameOf(live));
    expect(shapeOf(crash).sort()).toEqual(shapeOf(live).sort());
    expect(JSON.stringify(crash)).not.toMatch('hunter2');
    expect(receiver.all('session').map(({ status }) => status)).toContain('crashed');
  });

  test('an event that the client had begun is finished, so beforeSend sees it once', async () => {
    const { events, stdout, code } = await runWith(EXIT, {
      sdk,
      options: "beforeSend: (event) => (console.log('asked'), event)",
    });
    expect([code, stdout, events.length]).toEqual([2, 'asked\n', 1]);
    expect(topFrameOf(events[0]).context_line).toMatch('const failure');
    expect(events[0].sdk.packages).toHaveLength(1);
  });

  test.each(['beforeSend: () => null', 'sampleRate: 0', "ignoreErrors: ['outer']"])(
    'with %s a crash is dropped, and the app does not run on',
    async (options) => {
      const { events, stdout, code, app } = await runWith(CRASH, { sdk, options });
      expect([code, stdout, events, app.stored()]).toEqual([1, '', [], []]);
    },
  );

  test('what Sentry had captured by itself just before the crash arrives too', async () => {
    const { events } = await runWith(
      "Sentry.captureException(new Error('earlier')); Sentry.captureMessage('a note'); throw failure();",
      { sdk },
    );
    const titles = events.map((event) => event.message ?? titlesOf(event).at(-1));
    expect(titles.sort()).toEqual(['Error: earlier', 'Error: outer', 'a note']);
  });

  test('no source leaves an app that has switched source lines off', async () => {
    const { events } = await runWith(EXIT, {
      sdk,
      options: 'integrations: [Sentry.contextLinesIntegration({ frameContextLines: 0 })]',
    });
    expect(topFrameOf(events[0]).lineno).toBeGreaterThan(0);
    expect(JSON.stringify(events)).not.toMatch('context_line');
  });

  test.each([
    ['is async', 'async beforeSend(event) { console.log("asked"); await 0; return event; }'],
    ['gives a promise', 'beforeSend: (event) => (console.log("asked"), Promise.resolve(event))'],
  ])('a beforeSend that %s is waited for, and asked once', async (_name, options) => {
    const { events, stdout, code, app } = await runWith(CRASH, { sdk, options });
    expect([code, stdout.split('\n').sort(), events.length, app.stored()]).toEqual([
      1,
      ['', 'asked', 'ran on'],
      1,
      [],
    ]);
  });
});

test('a crash while the app loads tells of the app and the device', async () => {
  const { events } = await runWith('throw failure();');
  expect(events[0].contexts).toMatchObject({
    app: { app_memory: expect.any(Number), app_start_time: expect.any(String) },
    device: { arch: process.arch },
  });
});

test('a listener that begins a flush and exits at once has still seen a crash', async () => {
  const { events } = await runWith(
    "process.on('uncaughtException', () => { flush(); process.exit(3); }); throw failure();",
  );
  expect(events.map(({ level }) => level)).toEqual(['fatal']);
});

test("an error of Sentry's own whose request had not left arrives", async () => {
  const { events } = await runWith(
    `Sentry.getClient().on('beforeEnvelope', ([{ event_id }]) => {
      if (event_id && !process.exitCode) process.exitCode = 1, process.nextTick(() => { throw failure(); });
    });
    Sentry.captureException(new Error('earlier'));`,
  );
  expect(events.map((event) => titlesOf(event).at(-1)).sort()).toEqual([
    'Error: earlier',
    'Error: outer',
  ]);
});

test('a crash takes along the logs that the client was holding', async () => {
  const { receiver } = await runWith("Sentry.logger.info('last words'); throw failure();", {
    options: 'enableLogs: true',
  });
  expect(receiver.all('log')).toMatchObject([{ items: [{ body: 'last words' }] }]);
});

test('under a limit on errors, the crash is kept and its session is still sent', async () => {
  const { receiver, events, app, stderr } = await runWith(
    `capture(new Error('first')); await flush(); ${CRASH}`,
    { answer: () => ({ headers: { 'x-sentry-rate-limits': '600:error:organization' } }) },
  );
  expect([events.length, app.stored().length]).toEqual([1, 1]);
  expect(receiver.all('session').map(({ status }) => status)).toEqual(['ok', 'crashed']);
  expect(stderr).toMatch('status 429');
});

test('the request is that of the transport: its address or tunnel, its headers, and gzip', async () => {
  const seen = [];
  const server = createServer(({ url, headers }, response) => {
    seen.push([url, headers['x-team'], headers['user-agent'], headers['content-encoding']]);
    response.end();
  });
  await once(closing(server).listen(0, '127.0.0.1'), 'listening');
  const host = `127.0.0.1:${server.address().port}`;
  const script = `Sentry.getCurrentScope().addAttachment({ filename: 'a', data: new Uint8Array(50_000) });
    capture(failure()); await flush(); ${EXIT}`;
  for (const address of [
    `dsn: 'http://key@${host}/behind/42'`,
    `tunnel: 'http://${host}/in?a=1'`,
  ]) {
    const options = `${address}, release: undefined, transportOptions: { headers: { 'x-team': 'shop' } }`;
    await runWith(script, { options });
  }
  expect(seen).toEqual([seen[0], seen[0], seen[2], seen[2]]);
  expect([seen[0].slice(0, 2), seen[2][0], seen[2][3]]).toEqual([
    [expect.stringMatching(/^\/behind\/api\/42\/envelope\/\?.*sentry_key=key/), 'shop'],
    '/in?a=1',
    'gzip',
  ]);
});

test('a proxy is never gone round', async () => {
  const tunnels = [];
  const proxy = createServer().on('connect', ({ url }, socket) => {
    tunnels.push(url);
    const onward = connect(Number(url.split(':')[1]), '127.0.0.1', () => {
      socket.write('HTTP/1.1 200 OK\r\n\r\n');
      socket.pipe(onward).pipe(socket);
    });
    for (const end of [socket, onward]) end.on('error', () => {});
  });
  await once(closing(proxy).listen(0, '127.0.0.1'), 'listening');
  const env = { http_proxy: `http://127.0.0.1:${proxy.address().port}`, no_proxy: undefined };

  const exited = await runWith(EXIT, { env });
  expect([exited.events, exited.app.stored().length]).toEqual([[], 1]);
  const crashed = await runWith(CRASH, { env });
  expect([crashed.events.length, crashed.stdout]).toEqual([1, 'ran on\n']);
  expect(tunnels).toContain(new URL(crashed.receiver.url).host);
});

test("a transport of the app's is never gone round", async () => {
  const { events, stdout } = await runWith(CRASH, {
    options: `release: undefined, transport: (given) => Sentry.createTransport(given, async () => {
      console.log('transport');
      return { statusCode: 200 };
    })`,
  });
  expect([events, stdout.split('\n').sort()]).toEqual([[], ['', 'ran on', 'transport']]);
});

test('a request that msw would answer does not get past it', async () => {
  const { events, app } = await runWith(`import { mockSentry } from 'causeline/testing';
    await mockSentry();
    ${EXIT}`);
  expect([events, app.stored().length]).toEqual([[], 1]);
});

test.each([
  ['an SDK that is imported late', "sentry(() => import('@sentry/node'), options)"],
  ["the app's own Sentry.init", '(Sentry.init(options), sentry(Sentry))'],
  [
    'an SDK that is required late',
    "sentry(() => createRequire(import.meta.url)('@sentry/node'), options)",
  ],
])('with %s, a crash whose listener exits arrives once', async (_, adapter) => {
  const { events, code, app } = await runWith(
    "process.on('uncaughtException', () => process.exit(3)); throw failure();",
    { adapter },
  );
  expect([code, events.map(({ level }) => level), app.stored()]).toEqual([3, ['fatal'], []]);
});

test.each([
  ['crashes while it loads', 'throw new Error("late");', ['fatal']],
  ['exits', 'capture(new Error("late")); process.exit();', ['error']],
  [
    'survives an error, and then captures',
    'process.on("uncaughtException", () => setTimeout(capture, 1000, new Error())); throw new Error("late");',
    ['error', 'error'],
  ],
  ['exits with nothing to send', 'process.exit();', []],
])('an app that imports the SDK late and %s', async (_, script, levels) => {
  const receiver = closing(await startReceiver());
  const app = createApp({
    'app.mjs': `import { capture, init } from 'causeline';
      import { sentry } from 'causeline/sentry';
      const adapter = sentry(() => import('@sentry/node'), { dsn: '${receiver.dsn}' });
      init({ adapters: [adapter], flushTimeout: 60_000 });
      process.on('exit', () => console.log('__SENTRY__' in globalThis));
      ${script}`,
  });
  const { stdout, stderr } = await app.run('app.mjs');
  expect(receiver.all('event').map(({ level }) => level)).toEqual(levels);
  expect([stdout, app.stored()]).toEqual([`${levels.length > 0}\n`, []]);
  expect(stderr).not.toMatch('Causeline');
});

describe.each([['sentry(Sentry, options)'], ['(Sentry.init(options), sentry(Sentry))']])(
  'with %s,',
  (adapter) => {
    test.each([
      ['uncaughtException', 'close', 'throw failure();'],
      ['unhandledRejection', 'close', 'Promise.reject(failure());'],
      ['uncaughtException', 'flush', 'throw failure();'],
    ])(
      "a listener of %s that awaits Sentry's %s has sent the error",
      async (event, method, crash) => {
        const { events, receiver, code, app } = await runWith(
          `setInterval(() => {}, 1000);
      Sentry.addEventProcessor(async (event) => event);
      process.on('${event}', async (error) => {
        Sentry.captureException(error);
        await Sentry.${method}(60_000);
        process.exit(3);
      });
      setTimeout(() => { ${crash} });`,
          { adapter },
        );
        expect([code, events.length, app.stored()]).toEqual([3, 1, []]);
        expect(receiver.all('session').map(({ status }) => status)).toContain('crashed');
      },
    );

    test('what was captured before a second init leaves at the exit too', async () => {
      const { events, app } = await runWith(
        `capture(new Error('first'));
      init({ adapters: [${adapter}], flushTimeout: 60_000 });
      ${EXIT}`,
        { adapter },
      );
      const titles = new Set(events.map((event) => titlesOf(event).at(-1)));
      expect([titles, app.stored()]).toEqual([new Set(['Error: first', 'Error: outer']), []]);
    });
  },
);

test("a monitored job that crashes tells Sentry's monitor", async () => {
  const { receiver } = await runWith("Sentry.withMonitor('nightly', () => { throw failure(); });");
  const statuses = receiver.all('check_in').map(({ status }) => status);
  expect(statuses.sort()).toEqual(['error', 'in_progress']);
});
