import { capture } from '@causeline/core';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { serverless } from '../src/index.js';
import { hasSettled, slowVendor, startReporting } from './reporting.js';

beforeEach(() => void vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] }));
afterEach(() => void vi.useRealTimers());

const failing = (thrown: unknown) => (): never => {
  throw thrown;
};

test('the arguments, the receiver and the result pass through', async () => {
  const reports = startReporting();
  const worker = {
    name: 'shop',
    fetch: serverless(function (this: { name: string }, a: number, b: number) {
      return [this.name, a, b];
    }),
  };

  expect(await worker.fetch(1, 2)).toEqual(['shop', 1, 2]);
  expect(reports).toEqual([]);
});

test.each([Object.freeze(new Error('no')), { status: 404 }, 'text', undefined])(
  'a throw of %o is reported and rethrown as it is',
  async (thrown) => {
    const reports = startReporting();

    await expect(serverless(failing(thrown))()).rejects.toBe(thrown);
    expect(reports).toMatchObject([{ mechanism: 'serverless', handled: false }]);
  },
);

test("Next's redirect is rethrown and not reported", async () => {
  const reports = startReporting();
  const redirect = Object.assign(new Error(), { digest: 'NEXT_REDIRECT;replace;/login;307;' });

  await expect(serverless(failing(redirect))()).rejects.toBe(redirect);
  expect(reports).toEqual([]);
});

test.each([
  [new Request('http://shop.test/orders/7', { method: 'PUT' }), { method: 'PUT' }],
  [
    { httpMethod: 'GET', resource: '/orders/{id}', body: 'private' },
    { method: 'GET', route: '/orders/{id}' },
  ],
  [{ routeKey: '$default', requestContext: { http: { method: 'GET' } } }, { method: 'GET' }],
  [{ Records: [{ body: 'private' }] }, undefined],
])('of an event, only the method and the route are reported (%#)', async (event, data) => {
  const reports = startReporting();

  await serverless((_event: unknown) => Promise.reject(new Error('no')))(event).catch(() => {});

  expect(reports.map((report) => report.data)).toEqual([data]);
});

test('with waitUntil, the host waits for the vendor and the caller does not', async () => {
  const vendor = slowVendor();
  startReporting(vendor.answer);
  const waitUntil = vi.fn();

  await expect(serverless(failing('no'), { waitUntil })()).rejects.toBe('no');

  const work = waitUntil.mock.calls[0]?.[0];
  expect(await hasSettled(work)).toBe(false);
  vendor.release();
  expect(await hasSettled(work)).toBe(true);
});

test('when waitUntil throws, the caller waits instead, and gets the same failure', async () => {
  const vendor = slowVendor();
  startReporting(vendor.answer);

  const call = serverless(failing('no'), { waitUntil: failing('outside a request') })();

  expect(await hasSettled(call)).toBe(false);
  vendor.release();
  await expect(call).rejects.toBe('no');
});

test('in an outage, only the calls that report something wait', async () => {
  startReporting(slowVendor().answer);
  const handler = serverless((message?: string) => void (message && capture(new Error(message))));

  const first = handler('one');
  expect(await hasSettled(first)).toBe(false);
  await vi.advanceTimersByTimeAsync(1000);
  expect(await hasSettled(first)).toBe(true);

  expect(await hasSettled(handler())).toBe(true);
  expect(await hasSettled(handler('two'))).toBe(false);
});

test('repeats that were only counted go out before the call ends', async () => {
  const reports = startReporting(undefined, { rateLimit: { max: 1 } });

  await serverless(() => {
    for (let i = 0; i < 10; i++) capture(new Error('again'));
  })();

  expect(reports.map(({ occurrences }) => occurrences)).toEqual([1, 9]);
});

test('a missing handler is named', () => {
  expect(() => serverless({} as never)).toThrow('pass the handler first');
});
