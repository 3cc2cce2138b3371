import { once } from 'node:events';
import { statSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { dirname, join } from 'node:path';
import { mockSentry } from 'causeline/testing';
import { beforeEach, describe, expect, test, vi } from 'vitest';
import { closing, createApp } from '../support/app.js';
import { withSentry } from '../support/bootstrap.js';

const PATIENT = 'flushTimeout: 30_000';
const NO_TIME = 'flushTimeout: 0';
const CRASH =
  "Sentry.setUser({ id: 'u7' }); setInterval(() => {}, 1000); throw new Error('boom', { cause: 'root' });";

let vendor;
beforeEach(async () => {
  vendor = closing(await mockSentry({ loopback: true }));
});

/** Release 1 runs `script`. Release 2 has another user, does nothing, and ends. */
function releases(script, options = '') {
  return createApp({
    'first.mjs': `${withSentry(vendor.dsn, options, "release: 'shop@1'")}\n${script}`,
    'next.mjs': `${withSentry(vendor.dsn, PATIENT, "release: 'shop@2'")} Sentry.setUser({ id: 'other' });`,
  });
}

async function expectArrivesOnceAtNextStart(app) {
  const [{ report }, ...others] = app.stored().map(({ text }) => JSON.parse(text));
  expect([others, vendor.reports]).toEqual([[], []]);

  vendor.actOut('ok');
  expect(await app.run('next.mjs')).toMatchObject({ code: 0, stderr: '' });
  expect(vendor.reports).toMatchObject([
    {
      id: report.id,
      rootCause: { message: 'root' },
      event: { timestamp: report.timestamp / 1000, release: 'shop@1', user: { id: 'u7' } },
    },
  ]);
  expect(app.stored()).toEqual([]);
  // The old release's crash must not count against the new one's health.
  expect(
    vendor.bodies.filter((body) => body.includes('shop@2') && body.includes('"crashed"')),
  ).toEqual([]);
}

describe('a crash arrives once, with its id, time, release and user, after', () => {
  test.each([['outage'], [{ status: 500 }], [{ status: 429, retryAfter: 0.001 }], ['hang']])(
    '%j',
    async (behavior) => {
      vendor.actOut(behavior);
      const app = releases(CRASH, 'flushTimeout: 1000');
      expect((await app.run('first.mjs')).code).toBe(1);
      await expectArrivesOnceAtNextStart(app);
    },
  );

  test("process.exit in the app's own handler, with no time to send", async () => {
    const app = releases(
      `process.on('uncaughtException', () => process.exit(3)); ${CRASH}`,
      NO_TIME,
    );
    expect((await app.run('first.mjs')).code).toBe(3);
    await expectArrivesOnceAtNextStart(app);
  });

  test('SIGKILL during the flush', async () => {
    vendor.actOut('hang');
    const app = releases(CRASH, PATIENT);
    const { child, ended } = app.start('first.mjs');
    await vi.waitUntil(() => vendor.rejected.length > 0, { timeout: 60_000 });
    child.kill('SIGKILL');
    await ended;
    await expectArrivesOnceAtNextStart(app);
  });
});

test('a capture survives process.exit straight after it, with no time to send', async () => {
  const app = releases(
    "Sentry.setUser({ id: 'u7' }); capture(new Error('x', { cause: 'root' })); process.exit(0);",
    NO_TIME,
  );
  expect((await app.run('first.mjs')).code).toBe(0);
  await expectArrivesOnceAtNextStart(app);
});

test('a finished script is not held by a vendor that never answers', async () => {
  vendor.actOut('hang');
  const app = releases("Sentry.setUser({ id: 'u7' }); capture(new Error('x', { cause: 'root' }));");
  expect((await app.run('first.mjs')).code).toBe(0);
  await expectArrivesOnceAtNextStart(app);
});

test('nor by a proxy that never answers', async () => {
  const proxy = closing(createServer((socket) => socket.resume().on('error', () => {})));
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  const transport = `transportOptions: { proxy: 'http://127.0.0.1:${proxy.address().port}' }`;
  const app = createApp({ 'app.mjs': `${withSentry(vendor.dsn, '', transport)} capture('x');` });
  expect([(await app.run('app.mjs')).code, app.stored().length]).toEqual([0, 1]);
});

test.each([400, 413])('a %i is not retried or stored, and is said', async (status) => {
  vendor.actOut({ status });
  const app = releases(CRASH, PATIENT);
  const { stderr } = await app.run('first.mjs');
  expect([vendor.rejected.length, app.stored()]).toEqual([1, []]);
  expect(stderr).toMatch('refused a report');
});

test('a crash that beforeSend drops is not stored', async () => {
  const app = createApp({
    'app.mjs': `${withSentry(vendor.dsn, PATIENT, 'beforeSend: () => null')} ${CRASH}`,
  });
  expect([(await app.run('app.mjs')).code, app.stored(), vendor.reports]).toEqual([1, [], []]);
});

describe('the folder', () => {
  const backlog = (count) =>
    `for (let kind = 0; kind < ${count}; kind++) capture('x', { fingerprint: String(kind) }); process.exit();`;

  test('is private, and several processes that share it send each report once', async () => {
    vendor.actOut('outage');
    const app = releases(backlog(60), NO_TIME);
    await app.run('first.mjs');
    const [{ path }] = app.stored();
    expect([statSync(path).mode & 0o777, statSync(dirname(path)).mode & 0o777]).toEqual([
      0o600, 0o700,
    ]);

    vendor.actOut('ok');
    await Promise.all([1, 2, 3].map(() => app.run('next.mjs')));
    expect([
      vendor.reports.length,
      new Set(vendor.reports.map(({ id }) => id)).size,
      app.stored(),
    ]).toEqual([60, 60, []]);
  });

  test("is not another destination's, or another app's", async () => {
    const app = createApp({
      'shop/package.json': '\ufeff{ "name": "shop" }',
      'shop/crash.mjs': `${withSentry(vendor.dsn, NO_TIME)} ${backlog(1)}`,
      'shop/elsewhere.mjs': withSentry(vendor.dsn.replace(/1$/, '2')),
      'blog/package.json': '{ "name": "blog" }',
      'blog/app.mjs': withSentry(vendor.dsn),
      'shop-2/package.json': '{ "name": "shop" }',
      'shop-2/app.mjs': withSentry(vendor.dsn, PATIENT),
    });
    const arrived = [];
    for (const script of [
      'shop/crash.mjs',
      'shop/elsewhere.mjs',
      'blog/app.mjs',
      'shop-2/app.mjs',
    ]) {
      await app.run(script);
      arrived.push(vendor.reports.length);
    }
    expect(arrived).toEqual([0, 0, 0, 1]);
  });

  test('skips a torn file, leaves a newer one alone, and sends the rest', async () => {
    const app = releases(backlog(3), NO_TIME);
    await app.run('first.mjs');
    const [first, second] = app.stored();
    const torn = { ...first, text: first.text.slice(0, 100) };
    const newer = { ...second, text: second.text.replace('"version":1', '"version":2') };
    for (const { path, text } of [torn, newer]) writeFileSync(path, text);

    const { stderr } = await app.run('next.mjs');
    expect([vendor.reports.length, app.stored()]).toEqual([1, [torn, newer]]);
    expect(stderr).toMatch(/^Causeline: .*damaged.*\n$/);
  });

  test('stays within its cap through a loop of crashes that never get to send', async () => {
    const app = createApp({
      'app.mjs': `import { init } from 'causeline';
        init({ adapters: [{ name: 'down', send: () => 'retry' }], flushTimeout: 0, outbox: { maxReports: 2 } });
        throw new Error(process.env.RUN);`,
    });
    for (const RUN of ['1', '2', '3', '4']) await app.run('app.mjs', { env: { RUN } });
    expect(
      app
        .stored()
        .map(({ text }) => JSON.parse(text).report.links[0].message)
        .sort(),
    ).toEqual(['3', '4']);
  });

  test('that cannot be written gives one warning, and memory is used', async () => {
    vendor.actOut('outage', 2);
    const app = releases(
      "capture(new Error('a')); capture(new Error('b'));",
      `outbox: { directory: 'taken/outbox' }, ${PATIENT}`,
    );
    // A file in the way stops even root, which a permission would not.
    writeFileSync(join(app.folder, 'taken'), '');
    const { code, stderr } = await app.run('first.mjs');
    expect([code, vendor.reports.length, stderr]).toEqual([
      0,
      2,
      expect.stringMatching(/^Causeline: the outbox cannot be used.*\n(?!.*cannot be used)/),
    ]);
  });
});
