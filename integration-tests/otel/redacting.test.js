import { capture, flush } from 'causeline';
import { redactingProcessor } from 'causeline/otel';
import { mockOtlp } from 'causeline/testing';
import { describe, expect, test } from 'vitest';
import { closing } from '../support/app.js';
import { createSdk } from './sdk.js';
import { setUp } from './setup.js';
import { spansIn } from './spans.js';

const ADDRESS = 'postgres://app:hunter22@db/main';
const wireOf = ({ bodies }) => bodies.join('\n');

describe.each(['batch', 'simple'])('before the %s processor', (processor) => {
  const setUpRedacting = (options) =>
    setUp({ sdk: { processor, before: [redactingProcessor()] }, ...options });

  test("it masks a span's name, status, attributes, events and links", async () => {
    const { collector, tracer, tracerProvider } = await setUpRedacting();
    const attributes = {
      'url.full': 'https://shop.test/pay?token=hunter22&page=2',
      'url.query': 'token=hunter22&page=2',
      'http.request.header.authorization': ['Basic hunter22'],
      'db.connection_string': ADDRESS,
    };
    const span = tracer.startSpan(`connect ${ADDRESS}`, { attributes });
    span.addLink({ context: span.spanContext(), attributes: { password: 'hunter22' } });
    const login = Object.assign(new Error('denied'), { password: 'swordfish1' });
    span.recordException(new Error(`no ${ADDRESS} with swordfish1`, { cause: login }));
    span.setStatus({ code: 2, message: 'no login with swordfish1' }).end();
    await tracerProvider.forceFlush();

    expect(wireOf(collector)).not.toMatch(/hunter22|swordfish1/);
    expect(spansIn(collector)).toMatchObject([
      {
        name: expect.stringContaining('@db/main'),
        isFailed: true,
        attributes: {
          'url.query': expect.stringMatching(/^token=.+&page=2$/),
          'http.request.header.authorization': [expect.any(String)],
        },
        events: [{ attributes: { 'exception.type': 'Error' } }],
      },
    ]);
  });

  test('it leaves alone what dashboards are built on', async () => {
    const { collector, tracer, tracerProvider } = await setUpRedacting();
    const attributes = {
      'http.route': '/reset/:token',
      'http.response.status_code': 200,
      'gen_ai.usage.input_tokens': 512,
      'session.id': '00112233-4455-6677-8899-aabbccddeeff',
      'db.query.text': 'update users set password = $1 where id = $2',
      'feature_flag.key': 'new-cart',
      'messaging.kafka.message.key': 'order-7',
      'auth.succeeded': true,
      'process.command_args': ['node', 'app.js'],
    };
    tracer.startSpan('POST /reset/:token', { attributes }).end();
    await tracerProvider.forceFlush();
    expect(spansIn(collector)).toMatchObject([{ name: 'POST /reset/:token', attributes }]);
  });

  test("it masks a log record, and leaves the app's own objects as they were", async () => {
    const { collector, loggerProvider } = await setUpRedacting();
    const body = { text: `no ${ADDRESS}`, login: { password: 'hunter22' } };
    const logger = loggerProvider.getLogger('shop');
    logger.emit({ body, attributes: { apiKey: 'hunter22' } });
    logger.emit({ exception: new Error(`no ${ADDRESS}`) });
    await loggerProvider.shutdown();

    expect(wireOf(collector)).toContain('@db/main');
    expect(wireOf(collector)).not.toContain('hunter22');
    expect(body.login.password).toBe('hunter22');
  });

  test('reports are still confirmed, and retried', async () => {
    const { collector, warnings } = await setUpRedacting();
    collector.actOut({ status: 500 }, 1);
    const id = capture(new Error('failed'));
    expect(await flush()).toBe(true);
    expect(collector.reports).toMatchObject([{ id }]);
    expect(warnings.join()).not.toContain('cannot be confirmed');
  });
});

test.each([
  [{ keys: ['plan'] }, /gold|hunter22/, /db\/main/],
  [false, /redacted/i, /gold.*hunter22/],
])('it follows the option redact: %j', async (redact, absent, present) => {
  const sdk = { before: [redactingProcessor()] };
  const { collector, tracer, tracerProvider } = await setUp({ sdk, redact });
  tracer.startSpan('job', { attributes: { plan: 'gold', address: ADDRESS } }).end();
  await tracerProvider.forceFlush();
  expect(wireOf(collector)).not.toMatch(absent);
  expect(wireOf(collector)).toMatch(present);
});

test('it masks by the defaults before init has run', async () => {
  const collector = closing(await mockOtlp({ loopback: true }));
  const { tracer, shutdown } = createSdk(collector.url, { before: [redactingProcessor()] });
  tracer.startSpan('job', { attributes: { address: ADDRESS } }).end();
  await shutdown();
  expect(wireOf(collector)).toContain('@db/main');
  expect(wireOf(collector)).not.toContain('hunter22');
});
