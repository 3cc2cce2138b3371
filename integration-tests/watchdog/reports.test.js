// What the watchdog's reports hold, and how they reach each vendor.

import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { PROJECT, closing, createApp } from '../support/app.js';
import { NODES } from '../support/nodes.js';
import { VENDORS } from '../support/vendors.js';
import { BLOCKED_MS, runFiles } from './drive.js';
import { watched } from './watched.js';

const [WEBHOOK, SENTRY, OTEL] = VENDORS;
const FIXTURE = join(PROJECT, '../packages/hosts/node/test/fixtures/run-v1.json');

const SERVES = (handler) => `import { createServer, get } from 'node:http';
  const server = createServer(${handler}).listen(0, '127.0.0.1', () => {
    get({ host: '127.0.0.1', port: server.address().port, path: '/cart?token=hunter2' });
  });`;

async function killed({ stored, kill, ended }, isReady = () => true) {
  await stored(isReady);
  kill('SIGKILL');
  await ended;
}

describe.each(NODES)('on $name,', ({ path: runtime }) => {
  test('a death has what was in flight, and no secret, variable or argument', async () => {
    const { start, restart, arrived } = await watched(
      `await withScope({ name: 'job done' }, async () => {});
      withScope({ name: 'job mail password=hunter2' }, () => new Promise(() => {}));
      ${SERVES('() => {}')}`,
      { runtime, options: 'tags: { run: process.env.RUN },' },
    );
    const env = { RUN: 'first', PLANTED: 'hunter2' };
    const life = start('app.mjs', { env, flags: ['--title=hunter2'] });
    await killed(life, ({ inFlight }) => inFlight.count === 2);
    const last = life.run();
    await restart({ env: { RUN: 'second' } });

    expect(JSON.stringify([last, arrived()])).not.toContain('hunter2');
    expect(arrived()).toMatchObject([
      {
        id: last.id,
        timestamp: last.seenAt + last.stalledMs,
        handled: false,
        mechanism: 'watchdog',
        tags: { run: 'first' },
        data: {
          uptimeMs: last.uptimeMs + last.stalledMs,
          rssMb: last.memory.rssMb,
          heapLimitMb: expect.any(Number),
          inFlight: ['job mail password=[redacted]', 'GET /cart'],
        },
      },
    ]);
  });

  test('a request that is over is let go: at once if answered, and soon if its client has left', async () => {
    const { start } = await watched(
      `import { once } from 'node:events';
      import { createServer } from 'node:http';
      import { connect } from 'node:net';
      import { setImmediate as turn } from 'node:timers/promises';
      const responses = [];
      const server = createServer(({ url }, response) => {
        responses.push(new WeakRef(response));
        if (url === '/answered') response.end();
      });
      await once(server.listen(0, '127.0.0.1'), 'listening');
      const kept = async () => (await turn(), gc(), responses.filter((one) => one.deref()).length);
      async function send(...paths) {
        const accepted = once(server, 'connection');
        const client = connect(server.address().port, '127.0.0.1').on('error', () => {});
        const count = responses.length + paths.length;
        client.write(paths.map((path) => 'GET ' + path + ' HTTP/1.1\\r\\nHost: shop\\r\\n\\r\\n').join(''));
        const [socket] = await accepted;
        while (responses.length < count) await turn();
        client.destroy();
        await new Promise((closed) => socket.on('close', closed));
      }

      for (let i = 0; i < 10; i++) await send('/answered');
      say(await kept());
      await send('/first', '/queued', '/queued', '/queued');
      while ((await kept()) > 1);
      server.close();`,
      { runtime, flags: ['--expose-gc'] },
    );
    const { code, stdout, stderr } = await start().ended;

    expect(code, stderr).toBe(0);
    // The last request is still the current scope.
    expect(Number(stdout)).toBeLessThanOrEqual(1);
  });

  test('a block has its request, stack and duration, and leaves the last match alone', async () => {
    const { start, arrived } = await watched(
      `Error.stackTraceLimit = 2;
      function price() {
        /(\\w+)-(\\d+)/.test('of TEA-7.');
        while (!isTold()) nap(10);
        say([RegExp.$1, RegExp.$2, RegExp.lastMatch, RegExp.rightContext]);
      }
      ${SERVES('() => (price(), process.exit())')}`,
      { runtime, blockedMs: BLOCKED_MS },
    );
    const { stored, tell, ended } = start();
    await stored(({ stalledMs, running }) => stalledMs >= BLOCKED_MS && running);
    tell();
    expect((await ended).stdout).toBe('TEA,7,TEA-7,.\n');
    const [{ scope, data, links }, ...others] = arrived();
    expect([scope, others]).toEqual([{ request: { method: 'GET', path: '/cart' } }, []]);
    expect(data.durationMs).toBeGreaterThanOrEqual(BLOCKED_MS);
    expect(links[0].frames.map((frame) => frame.function)).toContain('price');
  });

  test('the heap runs out where it would have', async () => {
    const script = `const kept = [];
      setInterval(() => process.stdout.write(kept.push(new Array(2 ** 17).fill(0)) + ' '), 5);`;
    const flags = ['--max-old-space-size=96'];
    const { app, start } = await watched(script, {
      runtime,
      flags,
      files: { 'plain.mjs': script },
    });
    const mbOf = ({ stdout }) => stdout.split(' ').length;
    const [plain, ours] = [await app.run('plain.mjs', { runtime, flags }), await start().ended];
    expect(ours.signal).toBe(plain.signal);
    // Causeline and the adapter's `fetch` take a few megabytes of it.
    expect(mbOf(plain) - mbOf(ours)).toSatisfy((mb) => mb > -3 && mb < 10);
  });

  test('garbage does not look like a leak', async () => {
    const { start, headlines } = await watched(
      `const kept = [];
      for (let i = 0; i < 600; i++) {
        kept[i % 50] = new Array(2 ** 17).fill(i);
        await new Promise((resolve) => setTimeout(resolve));
      }`,
      { runtime, flags: ['--max-old-space-size=128'] },
    );
    expect([(await start().ended).code, headlines()]).toEqual([0, []]);
  });
});

describe.each([WEBHOOK, SENTRY])('for $name,', (vendor) => {
  test('repeats of a block are counted, and the app lives on after one that was posted', async () => {
    const { start, arrived } = await watched(
      `function price(ms) { for (; ms > 0; ms -= 50) nap(50); }
      for (const ms of [1500, 1500, 800, 800, 800])
        await new Promise((resolve) => setTimeout(() => resolve(price(ms)), 250));`,
      { vendor, blockedMs: 500, options: 'rateLimit: { max: 1 },' },
    );
    expect((await start().ended).code).toBe(0);
    // A busy machine may add blocks of its own.
    const ofPrice = arrived().filter((report) => JSON.stringify(report).includes('nap (app.mjs)'));
    // One that was posted and one that ended are each sent once, and then counted in one report.
    expect(ofPrice.length).toBeOneOf([2, 3, 4]);
  });

  test('a block that the vendor has not confirmed outlives a kill', async () => {
    const { mock, start, restart, arrived } = await watched(
      `function price() { while (!isTold()) nap(10); }
      setTimeout(() => price()); stay();`,
      { vendor, blockedMs: BLOCKED_MS },
    );
    mock.actOut('hang');
    const life = start();
    await life.stored(({ stalledMs }) => stalledMs >= BLOCKED_MS);
    life.tell();
    await life.until(() => mock.rejected.length > 0);
    await killed(life);
    mock.actOut('ok');
    await restart();
    expect(arrived().map(({ level }) => level)).toContain('error');
  });
});

test.each([
  ['beforeReport', "beforeReport: (report) => (report.level === 'fatal' ? null : report),"],
  ['ignore', 'ignore: [/without notice/],'],
])('%s can drop a death', async (_, options) => {
  const { app, start, restart, headlines } = await watched('stay();', { options });
  await killed(start());
  expect(await restart()).toMatchObject({ code: 0, stderr: '' });
  expect([headlines(), runFiles(app.state)]).toEqual([[], []]);
});

test('a death is reported by a start that exits at once, and kept through an outage', async () => {
  const { mock, start, restart, headlines } = await watched(
    'if (process.env.EXIT) process.exit(); stay();',
  );
  const exits = () => start('app.mjs', { env: { EXIT: '1' } }).ended;
  await killed(start());
  await exits();
  expect(headlines()).toEqual(['fatal ProcessDied']);

  await killed(start());
  mock.actOut('outage', 1);
  await exits();
  await restart();
  expect(headlines()).toEqual(['fatal ProcessDied', 'fatal ProcessDied']);
});

describe.each([
  {
    ...SENTRY,
    adapter: ({ dsn }) => `sentry(Sentry, { dsn: '${dsn}', release: process.env.RELEASE })`,
  },
  {
    ...OTEL,
    imports: (mock) =>
      OTEL.imports(mock).replace(
        "').register",
        "', { attributes: { 'service.version': process.env.RELEASE } }).register",
      ),
  },
])('$name', (vendor) => {
  test('gets a block that lasts, and then the death with its own release', async () => {
    const { start, restart, arrived } = await watched(
      "function price() { for (;;) nap(10); } setTimeout(withScope, 0, { name: 'job quote' }, price);",
      { vendor, blockedMs: 2 * BLOCKED_MS, env: { RELEASE: 'old-release' } },
    );
    const { until, kill, ended } = start();
    await until(() => arrived().length > 0);
    kill('SIGKILL');
    await ended;
    expect(await restart({ env: { RELEASE: 'new-release' } })).toMatchObject({ stderr: '' });

    expect(arrived().map(({ level, rootCause }) => `${level} ${rootCause.type}`)).toEqual([
      'error EventLoopBlocked',
      'fatal EventLoopBlocked',
    ]);
    for (const text of ['old-release', 'job quote', 'price'])
      for (const report of arrived()) expect(JSON.stringify(report)).toContain(text);
  });
});

test('the preload switches it on by a variable', async () => {
  const mock = closing(await SENTRY.mock());
  const app = createApp({ 'app.cjs': 'process.abort();', 'next.cjs': '' });
  const run = (script, SENTRY_RELEASE) =>
    app.run(script, {
      flags: ['--import', 'causeline/register'],
      env: { CAUSELINE_WATCHDOG: '1', SENTRY_DSN: mock.dsn, SENTRY_RELEASE },
    });
  await run('app.cjs', 'old');
  expect([(await run('next.cjs', 'new')).stderr, app.stored()]).toEqual(['', []]);
  expect(mock.reports).toMatchObject([
    { level: 'fatal', rootCause: { type: 'ProcessAborted' }, event: { release: 'old' } },
  ]);
});

test('the preload prints a death if the app has no vendor', async () => {
  const app = createApp({ 'app.cjs': 'process.abort();', 'next.cjs': '' });
  const options = { flags: ['--import', 'causeline/register'], env: { CAUSELINE_WATCHDOG: '1' } };
  await app.run('app.cjs', options);
  expect((await app.run('next.cjs', options)).stderr).toMatch(/^ProcessAborted: /);
  expect(app.stored()).toEqual([]);
});

describe('a stored run', () => {
  /** Starts again after a death whose file has been given this text. */
  async function restartWith(textOf) {
    const { app, start, restart, arrived } = await watched('stay();');
    const life = start();
    await killed(life);
    writeFileSync(life.file(), textOf(life.run()));
    expect(await restart()).toMatchObject({ code: 0, stderr: '' });
    return { reports: arrived(), left: runFiles(app.state).length };
  }

  test('of version 1 is read', async () => {
    const fixture = JSON.parse(readFileSync(FIXTURE, 'utf8'));
    const { reports } = await restartWith(({ boot }) => JSON.stringify({ ...fixture, boot }));
    expect(reports).toMatchObject([
      { id: fixture.id, fingerprint: ['HeapExhausted', 'remember (shop.js)'] },
    ]);
  });

  test.each([
    [
      'from before a reboot is removed',
      (run) => JSON.stringify({ ...run, boot: 'other', seenAt: 0 }),
      0,
    ],
    ['that is torn is removed', (run) => JSON.stringify(run).slice(0, 90), 0],
    ['of a newer version is left', (run) => JSON.stringify({ ...run, version: 2 }), 1],
  ])('%s in silence', async (_, textOf, left) => {
    expect(await restartWith(textOf)).toEqual({ reports: [], left });
  });
});
