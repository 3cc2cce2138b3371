import { mockOtlp } from 'causeline/testing';
import { expect, test } from 'vitest';
import { closing, createApp } from '../support/app.js';

const SETUP = `
  import { capture, init } from 'causeline';
  import { otel } from 'causeline/otel';
  import { createSdk } from '${new URL('sdk.js', import.meta.url)}';
  const { url, signal, processor, version, flushTimeout } = JSON.parse(process.env.SETTINGS);
  const sdk = createSdk(url, { processor, attributes: { 'service.version': version } });
  init({ adapters: [otel({ signal })], flushTimeout });
  const failure = () => new Error('checkout ' + 'failed', { cause: new Error('disk full') });`;

const inSpan = (body) => `${SETUP}
  sdk.register();
  sdk.tracer.startActiveSpan('job', (span) => {
    console.log(JSON.stringify(span.spanContext()));
    setTimeout(() => { ${body} });
  });`;

const FILES = {
  'crash.mjs': inSpan('setInterval(() => {}, 1000); throw failure();'),
  'capture.mjs': inSpan('capture(failure());'),
  'exit.mjs': inSpan('capture(failure()); process.exit(0);'),
  'shutdown.mjs': inSpan(
    'capture(failure()); sdk.tracerProvider.shutdown().then(() => process.exit(0));',
  ),
  'awaits.mjs': `${SETUP} sdk.register(); capture(failure());
    await new Promise((resolve) => setTimeout(resolve, 50));
    await sdk.shutdown();
    console.log('done');`,
  // The SDK starts only after the outbox has been read.
  'next.mjs': `${SETUP} setTimeout(() => sdk.register(), 50);
    setTimeout(() => import('causeline').then(({ flush }) => flush()), 100);`,
};

async function setUp(settings) {
  const collector = closing(await mockOtlp({ loopback: true }));
  const app = createApp(FILES);
  function run(script, { timeout = 600_000, ...more } = {}) {
    const all = { url: collector.url, version: '1', flushTimeout: 60_000, ...settings, ...more };
    // With this, a process that waited for its exporter would outlast the test.
    const env = { SETTINGS: JSON.stringify(all), OTEL_EXPORTER_OTLP_TIMEOUT: `${timeout}` };
    return app.run(script, { env });
  }
  return { collector, stored: app.stored, run };
}

test.each([
  ['span', 'batch', 'crash.mjs', 1],
  ['log', 'simple', 'crash.mjs', 1],
  ['span', 'batch', 'capture.mjs', 0],
  ['log', 'batch', 'capture.mjs', 0],
  ['span', 'batch', 'exit.mjs', 0],
])(
  'a %s (%s) from %s, in a span that never ends, arrives before the exit',
  async (signal, processor, script, code) => {
    const { collector, stored, run } = await setUp({ signal, processor });
    const ended = await run(script);
    const { traceId } = JSON.parse(ended.stdout);
    expect(ended.code).toBe(code);
    expect(ended.stderr.split('checkout failed')).toHaveLength(code + 1);
    expect(collector.reports).toMatchObject([
      { signal, traceId, level: code ? 'fatal' : 'error', rootCause: { message: 'disk full' } },
    ]);
    expect(stored()).toEqual([]);
  },
);

test.each([
  ['crash.mjs', 'span', 'batch', { status: 503 }, 1],
  ['crash.mjs', 'span', 'simple', 'outage', 1],
  ['crash.mjs', 'log', 'batch', { status: 500 }, 1],
  ['crash.mjs', 'log', 'simple', { status: 429 }, 1],
  ['capture.mjs', 'both', 'batch', 'hang', 0],
  ['capture.mjs', 'both', 'simple', 'outage', 0],
  ['exit.mjs', 'span', 'batch', 'outage', 0],
])(
  'from %s, %s (%s) with the collector %j is stored, and arrives once at the next start',
  async (script, signal, processor, behavior, code) => {
    const { collector, stored, run } = await setUp({ signal, processor });
    collector.actOut(behavior);
    const ended = await run(script, { flushTimeout: 200 });
    expect([ended.code, stored().length, collector.reports]).toEqual([code, 1, []]);
    const { id, timestamp } = JSON.parse(stored()[0].text).report;
    const { traceId } = JSON.parse(ended.stdout);

    collector.actOut('ok');
    expect(await run('next.mjs', { version: '2' })).toMatchObject({ code: 0, stderr: '' });
    const arrival = { id, timestamp, traceId, attributes: { 'causeline.release': '1' } };
    expect(collector.reports).toMatchObject(signal === 'both' ? [arrival, arrival] : [arrival]);
    expect(stored()).toEqual([]);
  },
);

test('a shutdown of the SDK with a report on its way warns of no outage', async () => {
  const { collector, stored, run } = await setUp();
  expect(await run('shutdown.mjs')).toMatchObject({ code: 0, stderr: '' });
  expect([collector.reports.length, stored()]).toEqual([1, []]);
});

test('a script that awaits the shutdown runs on, though the collector outlasts flushTimeout', async () => {
  const { collector, run } = await setUp({ flushTimeout: 100 });
  collector.actOut('hang');
  expect(await run('awaits.mjs', { timeout: 1500 })).toMatchObject({ code: 0, stdout: 'done\n' });
});
