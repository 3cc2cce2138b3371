import { SpanKind } from '@opentelemetry/api';
import { capture, flush } from 'causeline';
import { expect, test } from 'vitest';
import { setUp } from './setup.js';

test.each([
  [false, 200, 'error'],
  [false, 302, 'unset'],
  [false, 422, 'unset'],
  [false, 500, 'error'],
  [false, undefined, 'error'],
  [true, 200, 'unset'],
])(
  'handled %s and answered with %s, a server span has the status %s',
  async (handled, code, status) => {
    const { collector, tracer } = await setUp();
    tracer.startActiveSpan('GET /pay', { kind: SpanKind.SERVER }, (span) => {
      capture(new Error('failed'), { handled });
      span.setAttribute('http.response.status_code', code).end();
    });
    await flush();
    expect(collector.reports).toMatchObject([{ span: { name: 'GET /pay', status } }]);
  },
);

test('a report names its request by the older attributes too, without the query', async () => {
  const { collector, tracer } = await setUp({ signal: 'log' });
  const attributes = { 'http.method': 'GET', 'http.target': '/pay?name=ada' };
  tracer.startActiveSpan('GET', { kind: SpanKind.SERVER, attributes }, () =>
    capture(new Error('failed')),
  );
  await flush();
  expect(collector.reports).toMatchObject([
    { attributes: { 'http.request.method': 'GET', 'url.path': '/pay' } },
  ]);
});
