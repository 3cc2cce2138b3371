import { describe, expect, test } from 'vitest';
import { PROTOCOLS, startCollector } from './collector.js';
import { openShop, runScript } from './shop.js';

const NO_LOGS = { logs: { http: 404, grpc: 12 } };
const warningsIn = ({ stderr }) => stderr.split('\n').filter((line) => /^Causeline/.test(line));

describe('under a ratio sampler of 0.1, with a backend that takes no logs', () => {
  test.each([
    ['http/protobuf', 'parentbased_traceidratio'],
    ['http/protobuf', 'traceidratio'],
    ['grpc', 'traceidratio'],
    ['http/json', 'parentbased_traceidratio'],
  ])('all of 40 errors arrive over %s with %s, each tied to its trace', async (protocol, name) => {
    const env = { OTEL_TRACES_SAMPLER: name, OTEL_TRACES_SAMPLER_ARG: '0.1' };
    const shop = await openShop(protocol, { causeline: {}, env, refusals: NO_LOGS });
    // Both samplers keep every tenth of these, by its id or by its flag.
    const callers = Array.from({ length: 40 }, (_, n) => {
      const isKept = n % 10 === 0;
      return { isKept, traceId: `${isKept ? '00' : 'f0'}${`${n + 1}`.padStart(30, '0')}` };
    });
    for (const [n, { traceId, isKept }] of callers.entries()) {
      const traceparent = `00-${traceId}-00f067aa0ba902b7-0${Number(isKept)}`;
      await shop.visit(`/handled/${n}`, { traceparent });
    }
    expect(await shop.close()).toMatchObject({ code: 0, stderr: '' });

    const traces = shop.reports.map(({ spanId }) => {
      const span = shop.spans().find((each) => each.spanId === spanId);
      return span.links[0]?.traceId ?? span.traceId;
    });
    expect(traces.sort()).toEqual(callers.map(({ traceId }) => traceId).sort());
    expect(shop.spans().filter(({ kind }) => kind === 'server')).toHaveLength(4);
  });
});

test.each(['always_off', 'parentbased_always_off'])('%s sends no span', async (name) => {
  const env = { OTEL_TRACES_SAMPLER: name };
  const shop = await openShop('http/protobuf', { causeline: {}, env });
  await shop.visit('/orders/7');
  await shop.close();
  expect(shop.spans()).toEqual([]);
  expect(shop.reports).toMatchObject([{ signal: 'log' }]);
});

test.each([
  ['grpc', { grpc: 3 }, /gRPC status 3 INVALID_ARGUMENT: not here/],
  ['grpc', { grpc: 16 }, /gRPC status 16 UNAUTHENTICATED: not here.*OTEL_EXPORTER_OTLP_HEADERS/],
  ['http/protobuf', { http: 401 }, /status 401\. Check .*OTEL_EXPORTER_OTLP_HEADERS/],
])('over %s, %j is told once with its reason, and not retried', async (protocol, status, told) => {
  const shop = await openShop(protocol, { causeline: {}, refusals: { traces: status } });
  await shop.visit('/crash/7');
  expect(warningsIn(await shop.ended)).toEqual([expect.stringMatching(told)]);
  // After the thread's 401, the app's own exporter tries once, as it may have newer credentials.
  expect([shop.requests.length, shop.stored()]).toEqual([status.http ? 2 : 1, []]);
});

test('a gRPC collector that is unavailable leaves the crash in the outbox, with its request', async () => {
  const causeline = { flushTimeout: 1000 };
  const shop = await openShop('grpc', { causeline, refusals: { traces: { grpc: 14 } } });
  await shop.visit('/crash/7');
  await shop.ended;
  expect(shop.stored().map(({ text }) => JSON.parse(text).saved.request)).toMatchObject([
    { 'http.route': '/crash/:id' },
  ]);
});

test.each([
  ...PROTOCOLS.map((protocol) => [protocol, 'uncaughtException', '/crash/7', 'span']),
  ['http/protobuf', 'unhandledRejection', '/reject/7', 'span'],
  ['grpc', 'uncaughtException', '/crash/7', 'both'],
])(
  "over %s, the app's %s listener that awaits sdk.shutdown() leaves nothing to send again",
  async (protocol, event, path, signal) => {
    const env = { ON_CRASH: event };
    const shop = await openShop(protocol, { causeline: { otel: { signal } }, env });
    await shop.visit(path);
    expect((await shop.ended).code).toBe(7);
    const arrival = { attributes: { 'url.path': path } };
    expect(shop.reports).toMatchObject(signal === 'both' ? [arrival, arrival] : [arrival]);
    expect(shop.stored()).toEqual([]);
  },
);

describe('@vercel/otel', () => {
  const UNCONFIRMED = [expect.stringContaining('cannot be confirmed')];

  test('delivers, and says once that it cannot confirm', async () => {
    const collector = await startCollector('http/protobuf');
    const ended = await runScript('vercel.mjs', collector.url, 'http/protobuf');
    expect(collector.reports).toMatchObject([{ links: { length: 2 } }, { links: { length: 1 } }]);
    expect(warningsIn(ended)).toEqual(UNCONFIRMED);
  });

  test('says the same when the collector is failing', async () => {
    const collector = await startCollector('http/protobuf', { traces: { http: 503 } });
    const ended = await runScript('vercel.mjs', collector.url, 'http/protobuf');
    expect([ended.code, warningsIn(ended)]).toEqual([0, UNCONFIRMED]);
  });
});
