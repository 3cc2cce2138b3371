import { expect, test } from 'vitest';
import { startCollector } from './collector.js';
import { openShop, runScript } from './shop.js';

async function boot(protocol, env) {
  const collector = await startCollector(protocol);
  const CAUSELINE = JSON.stringify({ otel: { signal: 'both' } });
  const ended = await runScript('boot.cjs', collector.url, protocol, {
    CAUSELINE,
    OTEL_SERVICE_NAME: 'shop',
    ...env,
  });
  const crash = {
    level: 'fatal',
    rootCause: { message: 'disk full' },
    resource: { 'service.name': 'shop' },
  };
  expect(collector.reports).toMatchObject([crash, crash]);
  expect(
    collector
      .spans()
      .map(({ name }) => name)
      .sort(),
  ).toEqual(['exception', 'read settings']);
  expect(ended.stderr).not.toContain('Causeline:');
  return { ...ended, headers: collector.headers };
}

test.each([
  ['http/protobuf', 'with the app frozen', 'application/x-protobuf', '300'],
  ['http/json', 'with the app frozen', 'application/json', '300'],
  ['http/protobuf', 'during load', 'application/x-protobuf', ''],
])(
  'over %s, a crash leaves %s, gzipped and with its headers',
  async (protocol, _, type, CRASH_AFTER_MS) => {
    const { code, stdout, headers } = await boot(protocol, {
      CRASH_AFTER_MS,
      OTEL_EXPORTER_OTLP_COMPRESSION: 'gzip',
      OTEL_EXPORTER_OTLP_HEADERS: 'authorization=Bearer%20abc',
      OTEL_EXPORTER_OTLP_LOGS_HEADERS: 'x-stream=logs',
    });
    const shared = {
      authorization: 'Bearer abc',
      'content-encoding': 'gzip',
      'content-type': type,
    };
    expect([code, stdout]).toEqual([1, CRASH_AFTER_MS ? '' : 'ran\n']);
    expect(headers).toMatchObject(headers.map(() => shared));
    expect(headers.flatMap((each) => each['x-stream'] ?? [])).toEqual(['logs']);
  },
);

test('over gRPC, the app runs on until it has arrived', async () => {
  expect(await boot('grpc')).toMatchObject({ code: 1, stdout: 'ran\n' });
});

test('a crash whose listener exits at once arrives as fatal, on the masked span of its request', async () => {
  const shop = await openShop('http/protobuf', { causeline: {}, env: { EXIT_ON_CRASH: '1' } });
  await shop.visit('/crash/7?password=hunter22');
  expect((await shop.ended).code).toBe(7);
  expect(shop.reports).toMatchObject([
    { level: 'fatal', span: { name: 'GET /crash/:id', status: 'error' } },
  ]);
  expect([shop.wire().includes('hunter22'), shop.stored()]).toEqual([false, []]);
});
