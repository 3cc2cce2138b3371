// Sending at exit through the oldest SDK and the newest.

import { join } from 'node:path';
import { mockOtlp } from 'causeline/testing';
import { describe, expect, test } from 'vitest';
import { closing, createApp } from '../../support/app.js';
import { silentHost, startProxy } from '../../support/hosts.js';
import { NODES } from '../../support/nodes.js';
import { arrivals } from '../../support/vendors.js';

const SDKS = {
  'sdk-2.0': `import { BasicTracerProvider as Provider, BatchSpanProcessor } from '@opentelemetry/sdk-trace-base';
    const processorFor = (exporter) => new BatchSpanProcessor(exporter);`,
  'sdk-3': `import { TracerProvider as Provider, BatchSpanProcessor } from '@opentelemetry/sdk-trace';
    const processorFor = (exporter) => new BatchSpanProcessor({ exporter });`,
};

const EXIT = 'setTimeout(() => (capture(failure()), process.exit()), 200);';
const CRASH = 'setTimeout(() => { throw failure(); }, 200);';

function run(sdk, url, script, { flushTimeout = 60_000, ...options }) {
  const source = `${SDKS[sdk]}
    import { trace } from '@opentelemetry/api';
    import { OTLPTraceExporter } from '@opentelemetry/exporter-trace-otlp-http';
    import { capture, init } from 'causeline';
    import { otel } from 'causeline/otel';
    const exporter = new OTLPTraceExporter({ url: '${url}/v1/traces' });
    trace.setGlobalTracerProvider(new Provider({ spanProcessors: [processorFor(exporter)] }));
    init({ adapters: [otel()], flushTimeout: ${flushTimeout} });
    const failure = () => new Error('boom', { cause: new Error('root') });
    ${script}`;
  const project = join(import.meta.dirname, 'apps', sdk);
  return createApp({ 'app.mjs': source }, { project }).run('app.mjs', options);
}

const NEWEST = NODES.at(-1);

describe.each([...NODES.map((node) => ({ sdk: 'sdk-2.0', ...node })), { sdk: 'sdk-3', ...NEWEST }])(
  'with $sdk on $name,',
  ({ sdk, path: runtime }) => {
    test.each([
      ['a capture before process.exit', EXIT, 'error'],
      ['the same before any promise has run', 'capture(failure()); process.exit();', 'error'],
      ['a crash', CRASH, 'fatal'],
    ])('%s arrives', { timeout: 120_000 }, async (_, script, level) => {
      const collector = closing(await mockOtlp({ loopback: true }));
      await run(sdk, collector.url, script, { runtime });
      expect(arrivals(collector)).toEqual([`${level} root`]);
    });

    test('a silent collector holds no finished script', { timeout: 120_000 }, async () => {
      const script = "capture(failure()); setTimeout(() => console.log('held'), 8000).unref();";
      const ended = await run(sdk, `http://${await silentHost()}`, script, {
        runtime,
        flushTimeout: 1000,
      });
      expect(ended).toMatchObject({ code: 0, stdout: '' });
    });
  },
);

test.each([
  ['a crash', CRASH],
  ['a crash before any promise has run', 'throw failure();'],
  ['a capture before process.exit', EXIT],
])('with sdk-3, %s goes through HTTP_PROXY', { timeout: 120_000 }, async (_, script) => {
  const collector = closing(await mockOtlp({ loopback: true }));
  const proxy = await startProxy();
  const env = { HTTP_PROXY: proxy.url, http_proxy: proxy.url, NO_PROXY: '', no_proxy: '' };
  await run('sdk-3', collector.url, script, { runtime: NEWEST.path, env });
  expect([collector.reports.length, proxy.seen]).toEqual([1, [`${collector.url}/v1/traces`]]);
});
