import { trace } from '@opentelemetry/api';
import { logs } from '@opentelemetry/api-logs';
import { AlwaysOffSampler, SamplingDecision } from '@opentelemetry/sdk-trace-node';
import { capture, flush, init } from 'causeline';
import { otel } from 'causeline/otel';
import { describe, expect, test, vi } from 'vitest';
import { closing } from '../support/app.js';
import { createSdk } from './sdk.js';
import { setUp } from './setup.js';

const failure = () => new RangeError('checkout failed', { cause: new Error('disk full') });
const wordFor = (number) => `${number}`.replace(/\d/g, (digit) => 'abcdefghij'[digit]);
const signalsOf = ({ reports }) => reports.map(({ signal }) => signal).sort();
const spansOf = ({ bodies }) =>
  bodies.flatMap((body) =>
    JSON.parse(body).resourceSpans[0].scopeSpans.flatMap(({ spans }) => spans),
  );

describe('span events', () => {
  test('go on a short span of their own when none is active', async () => {
    const { collector } = await setUp();
    const id = capture(failure());
    expect(await flush()).toBe(true);
    expect(collector.reports).toMatchObject([{ id, signal: 'span' }]);
    expect(collector.reports[0].span).toMatchObject({
      name: 'exception',
      parentSpanId: undefined,
      status: 'error',
      attributes: { 'error.type': 'RangeError' },
      events: [
        { 'exception.type': 'RangeError', 'causeline.link.id': 0 },
        { 'exception.message': 'disk full', 'causeline.link.parent_id': 0 },
      ],
    });
  });

  test('go on the active span when the app ends it', async () => {
    const { collector, tracer } = await setUp();
    const { spanId } = await tracer.startActiveSpan('GET /pay', async (span) => {
      capture(failure(), { handled: false });
      await Promise.resolve();
      span.end();
      return span.spanContext();
    });
    expect(await flush()).toBe(true);
    expect(collector.reports).toMatchObject([
      { spanId, span: { status: 'error', attributes: { 'error.type': 'RangeError' } } },
    ]);
    expect(spansOf(collector).map(({ name }) => name)).toEqual(['GET /pay']);
  });

  test('go under the active span at once, and only there, when a flush comes first', async () => {
    const { collector, tracer, tracerProvider } = await setUp();
    const { traceId, spanId } = await tracer.startActiveSpan('job', async (span) => {
      capture(failure(), { handled: false });
      const flushed = flush();
      span.end();
      expect(await flushed).toBe(true);
      return span.spanContext();
    });
    await tracerProvider.forceFlush();
    expect(collector.reports).toMatchObject([{ traceId, span: { parentSpanId: spanId } }]);
    expect(spansOf(collector).find(({ name }) => name === 'job').status.code).toBe(2);
  });

  test.each([
    ['stays open', () => {}],
    ['has ended', (span) => span.end()],
  ])('go under an active span that %s', async (_, prepare) => {
    const { collector, tracer } = await setUp();
    const { traceId, spanId } = tracer.startActiveSpan('stream', (span) => {
      prepare(span);
      capture(failure());
      return span.spanContext();
    });
    expect(await collector.waitFor(1, 60_000)).toMatchObject([
      { traceId, span: { name: 'exception', parentSpanId: spanId } },
    ]);
  });

  test("do not push the app's own events out of a full span", async () => {
    const { collector, tracer } = await setUp({
      sdk: { tracing: { spanLimits: { eventCountLimit: 2 } } },
    });
    tracer.startActiveSpan('job', (span) => {
      span.addEvent('began');
      capture(failure());
      span.end();
    });
    await flush();
    expect(collector.reports).toMatchObject([
      { links: { length: 2 }, span: { name: 'exception' } },
    ]);
    expect(spansOf(collector).find(({ name }) => name === 'job').events).toMatchObject([
      { name: 'began' },
    ]);
  });

  test('keep the root cause where a span holds only one', async () => {
    const { collector } = await setUp({ sdk: { tracing: { spanLimits: { eventCountLimit: 1 } } } });
    capture(failure());
    await flush();
    expect(collector.reports[0].attributes['exception.stacktrace']).toContain(
      'Caused by: Error: disk full\n    at failure',
    );
  });

  test.each([
    ['a warning', { level: 'warning', handled: false }],
    ['a handled error', {}],
  ])('of %s leave the status of the span alone', async (_, options) => {
    const { collector, tracer } = await setUp();
    tracer.startActiveSpan('job', (span) => {
      capture(failure(), options);
      span.end();
    });
    await flush();
    expect(collector.reports[0].span).toMatchObject({ name: 'job', status: 'unset' });
  });

  test.each([
    [undefined, ['exception.cause', 'exception']],
    ['exception', ['exception', 'exception']],
  ])('with causeEvents %s are named %j, and decode as one report', async (causeEvents, names) => {
    const { collector } = await setUp({ adapters: [otel({ causeEvents })] });
    capture(failure());
    await flush();
    expect(spansOf(collector)[0].events.map(({ name }) => name)).toEqual(names);
    expect(collector.reports).toMatchObject([
      { links: [{ type: 'RangeError' }, { message: 'disk full' }] },
    ]);
  });

  test("go to the given provider, though another's span is active", async () => {
    const { collector, tracer } = await setUp();
    const given = createSdk(collector.url, { attributes: { 'service.name': 'errors' } });
    closing(init({ adapters: [otel({ tracerProvider: given.tracerProvider })] }));
    tracer.startActiveSpan('job', (span) => {
      capture(failure());
      span.end();
    });
    await flush(60_000);
    expect(collector.reports).toMatchObject([{ resource: { 'service.name': 'errors' } }]);
  });
});

describe('the signal', () => {
  test.each([
    [undefined, undefined, ['span']],
    [undefined, 'logs', ['log']],
    [undefined, 'logs/dup', ['log', 'span']],
    [undefined, 'something else', ['span']],
    ['span', 'logs', ['span']],
    ['log', undefined, ['log']],
    ['both', undefined, ['log', 'span']],
  ])('%s, with the opt-in %s, sends %j', async (signal, optIn, expected) => {
    vi.stubEnv('OTEL_SEMCONV_EXCEPTION_SIGNAL_OPT_IN', optIn);
    const { collector, warnings } = await setUp({ signal });
    capture(failure());
    await flush();
    expect([signalsOf(collector), warnings]).toEqual([expected, []]);
  });

  test('log ties its record to the active span, and marks that as failed', async () => {
    const { collector, tracer } = await setUp({ signal: 'log' });
    const span = tracer.startActiveSpan('job', (span) => {
      capture(failure(), { handled: false });
      return span;
    });
    await flush();
    const { traceId, spanId } = span.spanContext();
    const log = { eventName: 'exception', severityNumber: 17, body: 'RangeError: checkout failed' };
    expect(collector.reports).toMatchObject([{ traceId, spanId, log }]);
    expect([span.status.code, span.events]).toEqual([2, []]);
  });

  test.each([
    ['drops', new AlwaysOffSampler()],
    ['only records', { shouldSample: () => ({ decision: SamplingDecision.RECORD }) }],
  ])('is a log record where the sampler %s the span', async (_, sampler) => {
    const { collector, tracer } = await setUp({ sdk: { tracing: { sampler } } });
    const { traceId } = tracer.startActiveSpan('job', (span) => {
      capture(failure());
      span.end();
      return span.spanContext();
    });
    await flush();
    expect(collector.reports).toMatchObject([{ signal: 'log', traceId }]);
  });

  test('is lost, with one warning, where it is sampled out and there is no logger', async () => {
    const { collector, warnings } = await setUp({
      sdk: { tracing: { sampler: new AlwaysOffSampler() } },
      register: (sdk) => sdk.tracerProvider.register(),
    });
    capture(failure());
    capture(failure());
    expect(await flush()).toBe(true);
    expect(collector.bodies).toEqual([]);
    expect(warnings).toEqual([expect.stringContaining('Register a logger provider')]);
  });

  test.each([
    ['log', 'span', (sdk) => sdk.tracerProvider.register(), 1],
    ['span', 'log', (sdk) => logs.setGlobalLoggerProvider(sdk.loggerProvider), 0],
  ])('%s gives way to %s if only that has a provider', async (signal, sent, register, count) => {
    const { collector, warnings } = await setUp({ signal, register });
    capture(failure());
    await flush();
    expect([signalsOf(collector), warnings.length]).toEqual([[sent], count]);
  });
});

test('with no provider it warns once and prints, until the app registers one', async () => {
  const print = vi.spyOn(console, 'error').mockImplementation(() => {});
  const proxies = {
    tracerProvider: trace.getTracerProvider(),
    loggerProvider: logs.getLoggerProvider(),
  };
  const { collector, warnings, register } = await setUp({
    register() {},
    adapters: [otel(proxies)],
  });
  capture(new Error('first'));
  capture(new Error('second'));
  register();
  capture(new Error('third'));

  expect(await flush()).toBe(true);
  expect(warnings).toEqual([expect.stringContaining('no OpenTelemetry provider is registered')]);
  expect(print).toHaveBeenCalledTimes(2);
  expect(collector.reports).toMatchObject([{ rootCause: { message: 'third' } }]);
});

test('repeats that were only counted add up in causeline.occurrences', async () => {
  const { collector } = await setUp();
  for (let count = 0; count < 500; count++) capture(failure());
  await flush();
  const counts = collector.reports.map(({ attributes }) => attributes['causeline.occurrences']);
  expect(counts.length).toBeLessThan(20);
  expect(counts.reduce((sum, count) => sum + count)).toBe(500);
});

test.each(['span', 'log'])(
  'a %s names the unlike failures that a flood has folded',
  async (signal) => {
    const { collector } = await setUp({ signal });
    for (let count = 0; count < 300; count++) capture(new Error(`no plan "${wordFor(count)}"`));
    await flush();
    const folded = collector.reports.flatMap(({ attributes }) =>
      JSON.parse(attributes['causeline.folded'] ?? '[]'),
    );
    expect(folded).toContainEqual(expect.stringMatching(/^1 × Error: no plan "[a-j]+"$/));
  },
);
