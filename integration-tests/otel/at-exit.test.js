// What the SDK puts in the requests that are posted as a process ends.

import { mockOtlp } from 'causeline/testing';
import { describe, expect, test } from 'vitest';
import { closing, createApp } from '../support/app.js';
import { mockWebhook } from '../support/webhook.js';
import { spansIn } from './spans.js';

/** A promise of the app's that prints `ran` shows that the app was not frozen. */
const CRASH = `setTimeout(() => { queueMicrotask(() => console.log('ran')); throw failure(); });`;
const EXITING = "process.on('uncaughtException', () => process.exit(3));";

/** `sdk`, `otel` and `others` are source text: options of `createSdk` and `otel`, and more adapters. */
async function run(
  script,
  { sdk = '', otel = '', others = '', flushTimeout = 60_000, behavior } = {},
) {
  const collector = closing(await mockOtlp({ loopback: true }));
  if (behavior) collector.actOut(...behavior);
  const setUp = `import { OTLPTraceExporter } from '@opentelemetry/exporter-trace-otlp-http';
    import * as tracing from '@opentelemetry/sdk-trace-node';
    import { capture, flush, init } from 'causeline';
    import { otel, redactingProcessor } from 'causeline/otel';
    import { createSdk } from '${new URL('sdk.js', import.meta.url)}';
    const sdk = createSdk('${collector.url}', { ${sdk} });
    sdk.register();
    init({ adapters: [otel({ ${otel} }), ${others}], flushTimeout: ${flushTimeout} });
    const failure = () => new Error('bo' + 'om', { cause: new Error('root') });
    const inRequest = (work) => sdk.tracer.startActiveSpan('GET /pay', { kind: 1 }, work);`;
  const app = createApp({
    'app.mjs': `${setUp}\n${script}`,
    'next.mjs': `${setUp} process.exit();`,
  });
  return { collector, app, ...(await app.run('app.mjs')) };
}

const arrivals = ({ reports }) => reports.map(({ signal, level }) => `${signal} ${level}`).sort();
const namesIn = (collector) =>
  spansIn(collector)
    .map(({ name }) => name)
    .sort();

describe.each([
  ['a batch processor', ''],
  ['a batch processor that exports each item', 'batch: { maxExportBatchSize: 1 },'],
  ['a simple processor', "processor: 'simple',"],
])('with %s,', (_, sdk) => {
  test('a crash arrives as both signals, without the attribute that a detector still owes', async () => {
    const { collector, app, stdout } = await run(CRASH, {
      sdk: `${sdk} attributes: { found: Promise.resolve('yes'), late: new Promise(() => {}) }`,
      otel: "signal: 'both'",
    });
    expect([arrivals(collector), stdout, app.stored()]).toEqual([
      ['log fatal', 'span fatal'],
      '',
      [],
    ]);
    for (const { resource } of collector.reports)
      expect(resource).toEqual({ 'service.name': 'shop', found: 'yes' });
  });

  test('reports whose send has begun arrive once each', async () => {
    const { collector, app } = await run(
      "for (const fingerprint of 'ab') capture(failure(), { fingerprint }); process.exit();",
      { sdk, otel: "signal: 'both'" },
    );
    expect(arrivals(collector)).toEqual(['log error', 'log error', 'span error', 'span error']);
    expect([new Set(collector.reports.map(({ id }) => id)).size, app.stored()]).toEqual([2, []]);
  });

  test.each([
    ['that nobody listens to', '', 1],
    ['that a listener makes fatal', EXITING, 3],
  ])('a crash %s ends and masks its server span', async (_, listener, code) => {
    const { collector, ...ended } = await run(
      `${listener} inRequest((span) => {
        span.setAttribute('url.full', 'https://app:hunter22@shop/pay');
        ${CRASH}
      });`,
      { sdk },
    );
    expect(ended).toMatchObject({ code, stdout: '' });
    expect(collector.reports).toMatchObject([
      { level: 'fatal', span: { name: 'GET /pay', status: 'error' } },
    ]);
    expect(collector.bodies.join()).not.toContain('hunter22');
  });
});

test("the app's waiting spans and logs go along, through its processors", async () => {
  const { collector } = await run(
    `sdk.loggerProvider.getLogger('shop').emit({ body: 'last words' });
    for (const name of 'ab') sdk.tracer.startSpan(name).setAttribute('password', 'hunter22').end();
    ${CRASH}`,
    {
      sdk: 'before: [redactingProcessor()], batch: { maxExportBatchSize: 3 }',
      otel: "signal: 'both'",
    },
  );
  expect([namesIn(collector), collector.bodies.length]).toEqual([['a', 'b', 'exception'], 4]);
  expect(collector.bodies.join()).toContain('last words');
  expect(collector.bodies.join()).not.toContain('hunter22');
});

test('a crash gets past a full queue', async () => {
  const { collector } = await run(
    `setTimeout(() => {
      for (const name of 'abcde') sdk.tracer.startSpan(name).end();
      throw failure();
    });`,
    { sdk: 'batch: { maxExportBatchSize: 2, maxQueueSize: 2 }' },
  );
  // The first two were in a request that the crash cut short, and the SDK had no room for the fifth.
  expect([namesIn(collector), collector.bodies.length]).toEqual([['c', 'd', 'exception'], 2]);
});

test.each([
  ['has ended', 'span.end();', 'GET /pay'],
  ['is still open', '', 'exception'],
])('a report whose span %s at the exit arrives once', async (_, end, name) => {
  const { collector } = await run(
    `inRequest((span) => { capture(failure()); ${end} process.exit(); });`,
  );
  expect(collector.reports).toMatchObject([{ span: { name } }]);
});

test('a report that waits for the span that a crash ends arrives once, under it', async () => {
  const { collector } = await run(`inRequest(() => { capture(new Error('earlier')); ${CRASH} });`);
  const [crash, earlier] = ['fatal', 'error'].map((wanted) =>
    collector.reports.find(({ level }) => level === wanted),
  );
  expect([collector.reports.length, crash.span.name]).toEqual([2, 'GET /pay']);
  expect(earlier.span.parentSpanId).toBe(crash.spanId);
});

test('under always_off a crash is a log record', async () => {
  const { collector, stdout } = await run(CRASH, {
    sdk: 'tracing: { sampler: new tracing.AlwaysOffSampler() }',
  });
  expect([arrivals(collector), stdout]).toEqual([['log fatal'], '']);
});

test('with no logger either, it is dropped with one warning', async () => {
  const { collector, app, stdout, stderr } = await run(
    `(await import('@opentelemetry/api-logs')).logs.disable(); ${CRASH}`,
    { sdk: 'tracing: { sampler: new tracing.AlwaysOffSampler() }' },
  );
  expect([collector.bodies, app.stored(), stdout]).toEqual([[], [], '']);
  expect(stderr.match(/^Causeline.*/gm)).toEqual([expect.stringContaining('keeps no trace')]);
});

test('with no provider, a crash is printed once and the app does not run on', async () => {
  const { code, stdout, stderr } = await run(
    `(await import('${new URL('sdk.js', import.meta.url)}')).unregister(); ${CRASH}`,
  );
  expect([code, stdout, stderr.split('boom').length - 1]).toEqual([1, '', 1]);
});

test('each of several exporters gets one copy, and only the one that failed is retried', async () => {
  const second = closing(await mockOtlp({ loopback: true }));
  second.actOut({ status: 503 }, 1);
  const { collector, app } = await run(CRASH, {
    sdk: `before: [Object.assign(
      new tracing.SimpleSpanProcessor(new OTLPTraceExporter({ url: '${second.tracesUrl}' })),
      { onEmit() {} },
    )]`,
  });
  expect([arrivals(collector), arrivals(second), app.stored()]).toEqual([
    ['span fatal'],
    ['span fatal'],
    [],
  ]);
});

test('the next start repeats only the signal that failed', async () => {
  const { collector, app } = await run('capture(failure()); process.exit();', {
    otel: "signal: 'both'",
    behavior: [{ status: 500 }, 1],
  });
  expect([collector.reports.length, app.stored().length]).toEqual([1, 1]);
  await app.run('next.mjs');
  expect([arrivals(collector), app.stored()]).toEqual([['log error', 'span error'], []]);
});

test('an SDK that has shut down is left alone, and the app is told', async () => {
  const { collector, app, stderr } = await run(
    'await sdk.shutdown(); capture(failure()); process.exit();',
  );
  expect([collector.bodies, app.stored().length]).toEqual([[], 1]);
  expect(stderr).toMatch(/^Causeline: .*the SDK has shut down.*\n$/);
});

describe('when a crash runs on for another adapter,', () => {
  const SCRIPT = `setTimeout(() => {
    sdk.tracer.startSpan('waiting').end();
    capture(new Error('begun'));
    inRequest(() => capture(new Error('waits for its span')));
    queueMicrotask(() => console.log('ran'));
    throw failure();
  });`;
  async function slowAdapter() {
    const { url } = closing(await mockWebhook());
    return `{ name: 'own', async send(report) {
      await fetch('${url}', { method: 'POST', body: JSON.stringify(report) });
      await sdk.tracerProvider.forceFlush();
    } }`;
  }

  test('nothing arrives twice', async () => {
    const { collector, app, stdout } = await run(SCRIPT, { others: await slowAdapter() });
    expect([stdout, app.stored()]).toEqual(['ran\n', []]);
    expect(arrivals(collector)).toEqual(['span error', 'span error', 'span fatal']);
    expect(namesIn(collector)).toEqual(['exception', 'exception', 'exception', 'waiting']);
  });

  test('what the collector has not taken stays stored', async () => {
    const options = {
      others: await slowAdapter(),
      behavior: [{ status: 500 }],
      flushTimeout: 3000,
    };
    const { app } = await run(SCRIPT, options);
    const saved = app.stored().map(({ text }) => JSON.parse(text).saved);
    expect(saved).toMatchObject([{ settled: [] }, { settled: [] }, { settled: [] }]);
  });
});
