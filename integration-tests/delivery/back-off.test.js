// What an outage costs the vendor, and the runs that follow it.

import { createServer } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { mockOtlp } from 'causeline/testing';
import { describe, expect, test, vi } from 'vitest';
import { closing, createApp } from '../support/app.js';
import { withSentry } from '../support/bootstrap.js';
import { hostOf } from '../support/hosts.js';
import { NODES } from '../support/nodes.js';
import { VENDORS, withVendor } from '../support/vendors.js';

const [, SENTRY, OTEL] = VENDORS;
const until = (condition) => vi.waitUntil(condition, { timeout: 90_000, interval: 100 });
const captures = (count, pause = '') =>
  `for (let kind = 0; kind < ${count}; kind++) { capture(new Error('x'), { fingerprint: String(kind) }); ${pause} }`;

describe.each(NODES)('on $name,', ({ path: runtime }) => {
  test.each(VENDORS)('200 errors cost $name a few probes, and then all arrive', async (vendor) => {
    const mock = closing(await vendor.mock());
    mock.actOut({ status: 500 });
    const { child, output, ended } = createApp({
      'app.mjs': `${withVendor(vendor, mock)}
        ${captures(200, 'await new Promise((resolve) => setTimeout(resolve, 10));')}
        console.log('captured');
        process.stdin.resume().on('end', () => flush());`,
    }).start('app.mjs', { runtime });
    await until(() => output.stdout);
    // Those that are in flight when the first one fails, and then one at a time.
    expect(mock.rejected.length).toBeLessThan(16 + 10);
    mock.actOut('ok');
    child.stdin.end();
    await ended;
    expect(new Set(mock.reports.map(({ id }) => id)).size).toBe(200);
  });

  test('runs inside the back-off of a silent vendor pay nothing, but flush still tries', async () => {
    const mock = closing(await SENTRY.mock());
    mock.actOut('hang');
    const tool = (script) => `import { init, capture, flush } from 'causeline';
      import { sentry } from 'causeline/sentry';
      const load = () => (console.log('loaded'), import('@sentry/node'));
      init({ adapters: [sentry(load, { dsn: '${mock.dsn}' })], flushTimeout: 4000 });
      ${script}`;
    const app = createApp({
      'fails.mjs': tool("capture(new Error('x'));"),
      'ends.mjs': tool(''),
      'exits.mjs': tool('process.exit();'),
      'flushes.mjs': tool('await flush(60_000);'),
    });
    await app.run('fails.mjs', { runtime });
    expect((await app.run('ends.mjs', { runtime })).stdout).toBe('loaded\n');

    const requests = mock.bodies.length;
    for (const script of ['ends.mjs', 'exits.mjs'])
      expect(await app.run(script, { runtime })).toMatchObject({ code: 0, stdout: '', stderr: '' });
    expect(mock.bodies).toHaveLength(requests);

    mock.actOut('ok');
    await app.run('flushes.mjs', { runtime });
    expect([mock.reports.length, app.stored()]).toEqual([1, []]);
  });

  test('a stored report does not follow its exporter from staging to production', async () => {
    const [staging, production] = await Promise.all([1, 2].map(() => mockOtlp({ loopback: true })));
    [staging, production].forEach(closing);
    const app = createApp({
      'fails.mjs': `${withVendor(OTEL, staging, 'flushTimeout: 0')} throw failure();`,
      'production.mjs': `${withVendor(OTEL, production)} await flush();`,
      'staging.mjs': withVendor(OTEL, staging),
    });
    for (const script of ['fails', 'production', 'staging'])
      await app.run(`${script}.mjs`, { runtime });
    expect([production.reports.length, staging.reports.length, app.stored()]).toEqual([0, 1, []]);
  });

  test('a crash is not refused for the size of the spans that wait beside it', async () => {
    const arrived = [];
    const host = await hostOf(
      createServer(async (request, response) => {
        const body = Buffer.concat(await request.toArray());
        if (body.length <= 2 ** 20) arrived.push(String(body));
        response.writeHead(body.length > 2 ** 20 ? 413 : 200).end('{}');
      }),
    );
    const source = (end) => `${withVendor(OTEL, { url: `http://${host}` })}
      import { trace } from '@opentelemetry/api';
      for (let count = 0; count < 300; count++)
        trace.getTracer('shop').startSpan('query', { attributes: { text: 'x'.repeat(4000) } }).end();
      ${end}`;
    const app = createApp({
      'crash.mjs': source('setTimeout(() => { throw failure(); }, 100);'),
      'capture.mjs': source('capture(failure()); await flush();'),
    });
    for (const script of ['crash.mjs', 'capture.mjs']) await app.run(script, { runtime });
    expect([arrived.filter((body) => body.includes('boom')).length, app.stored()]).toEqual([2, []]);
  });
});

// These apps only wait, so they run at once.
test('an attempt that is given up holds no socket, so all arrive once the vendor answers again', async () => {
  await Promise.all(
    NODES.map(async ({ path: runtime }) => {
      const ids = new Set();
      const dead = new Set();
      let isSilent = true;
      const host = await hostOf(
        createServer(async (request, response) => {
          const { socket } = request;
          if (isSilent) return dead.add(socket.on('close', () => dead.delete(socket)).resume());
          ids.add(/"event_id":"(\w+)"/.exec(Buffer.concat(await request.toArray()))?.[1]);
          response.end();
        }),
      );
      const { child, ended } = createApp({
        'app.mjs': `${withSentry(`http://key@${host}/1`)} ${captures(40)}
          process.stdin.resume().on('end', () => flush(60_000));`,
      }).start('app.mjs', { runtime });
      await until(() => dead.size >= 12);
      await until(() => dead.size === 0);
      await sleep(100);
      isSilent = false;
      child.stdin.end();
      await ended;
      ids.delete(undefined);
      expect(ids.size).toBe(40);
    }),
  );
});
