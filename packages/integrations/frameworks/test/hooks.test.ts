import { EventEmitter } from 'node:events';
import { flush } from '@causeline/core';
import { describe, expect, test, vi } from 'vitest';
import { isWanted } from '../src/expected.js';
import { hasSettled, slowVendor, startReporting } from './reporting.js';
import fc from 'fast-check';
import * as frameworks from '../src/index.js';

const { expressErrors, honoErrors, nextErrors, serverless, isExpected, ...rest } = frameworks;
const others = {
  ...rest,
  koaErrors: (options: never) => rest.koaErrors(new EventEmitter(), options),
  nestErrors: (options: never) => rest.nestErrors({}, options),
};

function revoked(): object {
  const { proxy, revoke } = Proxy.revocable({}, {});
  revoke();
  return proxy;
}

describe('what is reported', () => {
  test.each([
    ['a 4xx status', { status: 404 }],
    ['a 4xx statusCode', { statusCode: 422 }],
    ["Boom's 4xx", { output: { statusCode: 401 } }],
    ['a thrown redirect', Response.redirect('http://shop.test/login')],
    ["Next's not found", { digest: 'NEXT_HTTP_ERROR_FALLBACK;404' }],
  ])('%s is left out unless it is asked for', (_, thrown) => {
    expect(isWanted({}, thrown)).toBe(false);
    expect(isExpected(thrown)).toBe(true);
    expect(isWanted({ includeExpected: true }, thrown)).toBe(true);
  });

  test.each([
    ['a 5xx status', { status: 503 }],
    ["another server's 4xx", { status: 401, request: {}, response: { status: 401 } }],
    ['a 4xx that is only a cause', new Error('no', { cause: { status: 404 } })],
    ["a command's exit status", { status: 1 }],
    ["Next's digest of a real error", { digest: '1234567' }],
    ['a value that cannot be read', revoked()],
    ['undefined', undefined],
  ])('%s is reported', (_, thrown) => {
    expect(isWanted({}, thrown)).toBe(true);
    expect(isExpected(thrown)).toBe(false);
  });

  test("the response's status counts only if it is 4xx and the error has none", () => {
    expect(isWanted({}, new Error(), 403)).toBe(false);
    expect(isWanted({}, new Error(), 302)).toBe(true);
    expect(isWanted({}, { status: 500 }, 403)).toBe(true);
  });
});

const { bullmqErrors: _takesNoOptions, ...withOptions } = others;

test.each(Object.entries({ expressErrors, honoErrors, nextErrors, ...withOptions }))(
  '%s names a wrong option',
  (name, hook) => {
    expect(() => hook({ includeExpected: 'yes' } as never)).toThrow(
      `Causeline ${name}: the option "includeExpected" must be true or false.`,
    );
  },
);

test('serverless names a wrong option', () => {
  expect(() => serverless(() => {}, { waitUntil: true } as never)).toThrow('"waitUntil" must be');
});

describe("Express's route", () => {
  function routeOf(pattern: unknown, path: string, baseUrl = ''): unknown {
    const reports = startReporting();
    expressErrors()(new Error(), { route: { path: pattern }, path, baseUrl }, {}, () => {});
    return reports[0]?.data?.route;
  }

  test('is the mount and the pattern, wherever the hook is', () => {
    const segments = fc.array(fc.stringMatching(/^[a-z]{1,5}$/), { maxLength: 3 });
    const join = (parts: string[]): string => parts.map((part) => `/${part}`).join('');
    fc.assert(
      fc.property(segments, segments, segments, fc.boolean(), (outer, inner, own, slash) => {
        const pattern = join(own.map((name) => `:${name}`));
        const path = join([...inner, ...own]) + (slash ? '/' : '');
        expect(routeOf(pattern || '/', path, join(outer))).toBe(
          join([...outer, ...inner]) + pattern || '/',
        );
      }),
    );
  });

  test.each([['/files/*rest'], ['/files{/:name}'], [/^\/files/], [['/a', '/b']]])(
    'is only the pattern when that is %o, which may match any part of the path',
    (pattern) => {
      expect(routeOf(pattern, '/files/secret/name')).toBe(String(pattern));
    },
  );
});

describe('on a host that freezes', () => {
  test('Next waits for the vendor', async () => {
    const vendor = slowVendor();
    startReporting(vendor.answer, { flushTimeout: 60_000 });

    const reporting = nextErrors()(new Error(), {}, {});

    expect(await hasSettled(reporting)).toBe(false);
    vendor.release();
    expect(await hasSettled(reporting)).toBe(true);
  });

  test.each([
    [
      'Next',
      (waitUntil: unknown) => {
        vi.stubGlobal(Symbol.for('@next/request-context'), { get: () => ({ waitUntil }) });
        return nextErrors()(new Error(), {}, {});
      },
    ],
    [
      'Hono',
      (waitUntil: unknown) =>
        honoErrors()({ error: new Error(), executionCtx: { waitUntil } }, async () => {}),
    ],
    [
      'SvelteKit',
      (waitUntil: unknown) =>
        rest.svelteKitErrors({ handleError() {} })({
          error: new Error(),
          event: { platform: { ctx: { waitUntil } } },
        }),
    ],
  ])("%s leaves the wait to the host's waitUntil", async (_, fail) => {
    const vendor = slowVendor();
    startReporting(vendor.answer, { flushTimeout: 60_000 });
    const waitUntil = vi.fn();

    await fail(waitUntil);

    const work = waitUntil.mock.calls[0]?.[0];
    expect(await hasSettled(work)).toBe(false);
    vendor.release();
    expect(await hasSettled(work)).toBe(true);
  });

  test("Next's flushes do not turn a flood into as many reports", async () => {
    const reports = startReporting(undefined, { rateLimit: { max: 2 } });
    const onRequestError = nextErrors();

    const errors = Array.from({ length: 100 }, () => new Error('again'));
    for (const error of errors) await onRequestError(error, {}, {});
    await flush();

    expect(reports.map(({ occurrences }) => occurrences)).toEqual([1, 1, 98]);
  });
});

test("Angular reports the reason in zone.js's wrapper, and hands the wrapper on", () => {
  const reports = startReporting();
  const handleError = vi.fn();
  const wrapper = { message: 'Uncaught (in promise)', zone: {}, rejection: new Error('No cart') };

  rest.angularErrors({ handleError }).handleError(wrapper);

  expect(reports).toMatchObject([{ links: [{ message: 'No cart' }] }]);
  expect(handleError).toHaveBeenCalledWith(wrapper);
});
