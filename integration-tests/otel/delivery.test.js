import { capture, flush } from 'causeline';
import { describe, expect, test } from 'vitest';
import { setUp } from './setup.js';

const idsOf = (reports) => reports.map(({ id }) => id).sort();
const burst = (count) =>
  Array.from({ length: count }, (_, index) =>
    capture(new Error('failed', { cause: new Error('refused') }), { fingerprint: `${index}` }),
  ).sort();

/** A processor of the app's own, which hides the exporter behind it. */
const opaque = (inner) =>
  Object.fromEntries(
    ['onStart', 'onEnd', 'onEmit', 'forceFlush', 'shutdown'].map((name) => [
      name,
      (...args) => inner[name](...args),
    ]),
  );

describe.each([
  ['span', 'batch'],
  ['span', 'simple'],
  ['log', 'batch'],
  ['log', 'simple'],
])('as a %s, through the %s processor', (signal, processor) => {
  const options = { signal, sdk: { processor } };

  test('200 errors in one tick of an active span all arrive once', async () => {
    const { collector, tracer } = await setUp(options);
    const ids = tracer.startActiveSpan('job', (span) => {
      const captured = burst(200);
      span.end();
      return captured;
    });
    expect(await flush()).toBe(true);
    expect(idsOf(collector.reports)).toEqual(ids);
  });

  test('a report that met a 500 is sent again, with its time', async () => {
    const { collector } = await setUp(options);
    collector.actOut({ status: 500 }, 1);
    const id = capture(new Error('failed'));
    expect(await flush()).toBe(true);
    expect(collector.reports).toMatchObject([{ id, timestamp: collector.rejected[0].timestamp }]);
  });

  test.each([400, 413])('a report that met a %i is not', async (status) => {
    const { collector, warnings } = await setUp(options);
    collector.actOut({ status }, 1);
    capture(new Error('failed'));
    expect(await flush()).toBe(true);
    expect(collector.bodies).toHaveLength(1);
    expect(warnings).toEqual([expect.stringContaining('refused a report for good')]);
  });

  test('a report that the app exports by shutting down is delivered, and a later one is not', async () => {
    const { collector, shutdown } = await setUp({ ...options, flushTimeout: 0 });
    const id = capture(new Error('before'));
    await shutdown();
    expect(await flush(60_000)).toBe(true);
    capture(new Error('after'));
    expect(await flush(50)).toBe(false);
    expect(idsOf(collector.reports)).toEqual([id]);
  });

  test('the count of a flood leaves with the shutdown', async () => {
    const { collector, shutdown } = await setUp(options);
    for (let count = 0; count < 100; count++) capture(new Error('again'));
    await shutdown();
    expect(collector.reports.reduce((sum, { occurrences }) => sum + occurrences, 0)).toBe(100);
  });

  test('a report waits for a resource that is still being detected', async () => {
    let detect;
    const attributes = { 'host.id': new Promise((resolve) => (detect = resolve)) };
    const { collector } = await setUp({ signal, sdk: { processor, attributes } });
    const ids = burst(3);
    expect(await flush(20)).toBe(false);
    detect('a1');
    expect(await flush()).toBe(true);
    expect(idsOf(collector.reports)).toEqual(ids);
  });
});

describe.each(['span', 'log'])('as a %s', (signal) => {
  test('a report that fills a batch, which leaves before any flush, is still confirmed', async () => {
    const { collector } = await setUp({ signal, sdk: { batch: { maxExportBatchSize: 1 } } });
    collector.actOut({ status: 500 }, 1);
    const id = capture(new Error('failed'));
    expect(await flush()).toBe(true);
    expect([idsOf(collector.rejected), idsOf(collector.reports)]).toEqual([[id], [id]]);
  });

  test('reports that a full queue has dropped are sent again', async () => {
    const batch = { maxExportBatchSize: 2, maxQueueSize: 2 };
    const { collector } = await setUp({ signal, sdk: { batch } });
    const ids = burst(6);
    expect(await flush()).toBe(true);
    expect(idsOf(collector.reports)).toEqual(ids);
  });

  test("a burst arrives once through a processor of the app's own", async () => {
    const { collector, warnings } = await setUp({ signal, sdk: { wrap: opaque } });
    const ids = burst(40);
    expect(await flush()).toBe(true);
    expect(warnings).toEqual([expect.stringContaining('cannot be confirmed')]);
    expect(idsOf(collector.reports)).toEqual(ids);
  });
});

test("behind a processor of the app's own, a failed flush retries every span that it held", async () => {
  const { collector } = await setUp({ sdk: { wrap: opaque } });
  collector.actOut({ status: 500 }, 1);
  const ids = burst(3);
  expect(await flush()).toBe(true);
  expect([idsOf(collector.rejected), idsOf(collector.reports)]).toEqual([ids, ids]);
});

test("a log record is not taken for sent by the app's own flush, already under way", async () => {
  const { collector, loggerProvider } = await setUp({ signal: 'log' });
  loggerProvider.getLogger('shop').emit({ body: 'hello' });
  void loggerProvider.forceFlush();
  const id = capture(new Error('failed'));
  expect(await flush()).toBe(true);
  expect(idsOf(collector.reports)).toEqual([id]);
});

test('events on the active span are sent again under it if its export fails', async () => {
  const { collector, tracer } = await setUp();
  collector.actOut({ status: 500 }, 1);
  const { spanId } = tracer.startActiveSpan('job', (span) => {
    capture(new Error('failed'));
    span.end();
    return span.spanContext();
  });
  expect(await flush()).toBe(true);
  expect(collector.rejected).toMatchObject([{ spanId }]);
  expect(collector.reports).toMatchObject([{ span: { parentSpanId: spanId } }]);
});

test('with both signals, only the one that failed is sent again', async () => {
  const { collector } = await setUp({ signal: 'both' });
  collector.actOut({ status: 500 }, 1);
  capture(new Error('failed'));
  expect(await flush()).toBe(true);
  expect(collector.reports.map(({ signal }) => signal).sort()).toEqual(['log', 'span']);
});

test("a log record that the app's settings filter out is settled", async () => {
  const loggerConfigurator = () => ({ disabled: false, minimumSeverity: 21, traceBased: false });
  const { collector } = await setUp({ signal: 'log', sdk: { logging: { loggerConfigurator } } });
  capture(new Error('failed'));
  expect(await flush()).toBe(true);
  expect(collector.bodies).toEqual([]);
});
