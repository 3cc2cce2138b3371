import { mockOtlp } from 'causeline/testing';
import { expect, test, vi } from 'vitest';
import { closing } from '../support/app.js';
import { createSdk } from './sdk.js';

test.each([
  ['intercepts', {}],
  ['listens', { loopback: true }],
])(
  'a mock that %s decodes what the SDK records by itself, and nothing else',
  async (_, options) => {
    const collector = closing(await mockOtlp(options));
    const { tracer, loggerProvider, shutdown } = createSdk(collector.url);
    const span = tracer.startSpan('job').addEvent('began');
    span.recordException(new TypeError('first', { cause: new Error('lost') }));
    span.recordException(new RangeError('second'));
    span.end();
    loggerProvider.getLogger('shop').emit({ body: 'hello' });
    loggerProvider.getLogger('shop').emit({ exception: new Error('third') });
    await shutdown();

    const found = collector.reports.map(({ id, signal, links, rootCause }) => [
      rootCause.message,
      signal,
      id,
      links.length,
      rootCause.frames[0].file,
    ]);
    expect(found.sort()).toEqual([
      ['first', 'span', undefined, 1, import.meta.filename],
      ['second', 'span', undefined, 1, import.meta.filename],
      ['third', 'log', undefined, 1, import.meta.filename],
    ]);
  },
);

test('metrics are accepted, and protobuf is answered with what to change', async () => {
  const print = vi.spyOn(console, 'error').mockImplementation(() => {});
  const collector = closing(await mockOtlp({ loopback: true }));
  const post = (url) =>
    fetch(url, {
      method: 'POST',
      headers: { 'content-type': 'application/x-protobuf' },
      body: '\n',
    });

  expect((await post(`${collector.url}/v1/metrics`)).status).toBe(200);
  await expect(post(collector.tracesUrl)).rejects.toThrow('fetch failed');
  expect(String(print.mock.calls[0])).toContain('OTEL_EXPORTER_OTLP_PROTOCOL=http/json');
});
