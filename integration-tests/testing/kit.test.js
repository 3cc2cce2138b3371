import { once } from 'node:events';
import { createServer } from 'node:http';
import * as Sentry from '@sentry/node';
import { capture, flush, init } from 'causeline';
import { sentry } from 'causeline/sentry';
import { memoryAdapter, mockOtlp, mockSentry } from 'causeline/testing';
import { setupServer } from 'msw/node';
import { expect, test, vi } from 'vitest';
import { closing, run } from '../support/app.js';

/** Stands for the real vendor, which no request may reach. */
async function realVendor() {
  const requests = [];
  const server = closing(
    createServer((request, response) => (requests.push(request.url), response.end('real'))),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return { requests, host: `127.0.0.1:${server.address().port}` };
}

function reportTo(dsn) {
  closing({ close: () => Sentry.close(1) });
  return closing(init({ adapters: [sentry(Sentry, { dsn })], outbox: false, flushTimeout: 100 }));
}

test("under plain Node with no test runner, a mock catches the app's own DSN", async () => {
  const real = await realVendor();
  const { stdout, stderr } = await run(`import * as Sentry from '@sentry/node';
    import { capture, init } from 'causeline';
    import { sentry } from 'causeline/sentry';
    import { mockSentry } from 'causeline/testing';
    const { close } = init({ adapters: [sentry(Sentry, { dsn: 'http://key@${real.host}/42' })] });
    const vendor = await mockSentry();
    capture(new Error('outer', { cause: 'root' }));
    console.log((await vendor.waitFor(1, 60_000))[0].rootCause.message);
    await close();
    await vendor.close();`);
  expect([stdout + stderr, real.requests]).toEqual(['root\n', []]);
});

test("a mock joins the test's own msw server", async () => {
  const real = await realVendor();
  const server = closing(setupServer());
  server.listen({ onUnhandledRequest: 'error' });
  const vendor = await mockSentry({ server });
  reportTo(`http://key@${real.host}/42`);
  capture('x');
  expect([(await vendor.waitFor(1, 60_000)).length, real.requests]).toEqual([1, []]);
});

test('closing one mock leaves another working, and other requests to loopback pass', async () => {
  const real = await realVendor();
  const [vendor, collector] = [closing(await mockSentry()), await mockOtlp()];
  await collector.close();
  reportTo(vendor.dsn);
  capture('x');
  await vendor.waitFor(1, 60_000);
  expect(await (await fetch(`http://${real.host}/health`)).text()).toBe('real');
});

test.each([['outage'], ['hang'], [{ status: 429, retryAfter: 60 }]])(
  'acting out %j, a mock sees the report and does not accept it',
  async (behavior) => {
    const vendor = closing(await mockSentry());
    vendor.actOut(behavior);
    reportTo(vendor.dsn);
    const id = capture('x');
    await vi.waitUntil(() => vendor.rejected.length > 0, { timeout: 60_000 });
    expect([await flush(), vendor.rejected[0].id, vendor.reports]).toEqual([false, id, []]);
    expect(() => vendor.actOut(429)).toThrow("pass 'ok', 'outage', 'hang', or { status }");
  },
);

test('a wait ends with the reports that match, or says what arrived', async () => {
  const memory = memoryAdapter();
  closing(init({ adapters: [memory] }));
  const waiting = memory.waitFor(({ level }) => level === 'info');
  capture('a');
  const id = capture('b', { level: 'info' });
  expect(await waiting).toMatchObject([{ id }]);
  await expect(memory.waitFor(3, 1)).rejects.toThrow(
    'The memory adapter had 2 reports after 1 ms, 3 expected.',
  );
  memory.reset();
  expect(memory.reports).toEqual([]);
});
