import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { basename } from 'node:path';
import { test } from 'node:test';
import { promisify } from 'node:util';
import { mockCrashlytics, mockOtlp, mockSentry } from 'causeline/testing';
import { folderWith, lineOf } from './shop.js';

// The SDKs that this project lacks are found in `integration-tests`.
const APP = `import { OTLPTraceExporter } from '@opentelemetry/exporter-trace-otlp-http';
import { BatchSpanProcessor, NodeTracerProvider } from '@opentelemetry/sdk-trace-node';
import * as Sentry from '@sentry/node';
import { init } from 'causeline';
import { crashlytics } from 'causeline/crashlytics';
import { otel } from 'causeline/otel';
import { sentry } from 'causeline/sentry';
import { initializeApp } from 'firebase/app';
import * as Crashlytics from 'firebase/crashlytics';
import { checkout } from './cart.js';

const { dsn, url, endpointUrl, firebaseOptions } = JSON.parse(process.argv[2]);
new NodeTracerProvider({ spanProcessors: [new BatchSpanProcessor(new OTLPTraceExporter({ url }))] }).register();
init({
  adapters: [sentry(Sentry, { dsn }), crashlytics(Crashlytics, { app: initializeApp(firebaseOptions), endpointUrl }), otel()],
  outbox: false,
  flushTimeout: 60_000,
});
await checkout();`;

await test('each vendor receives the awaits and the context of a crash', async (t) => {
  const mocks = await Promise.all(
    [mockSentry, mockCrashlytics, mockOtlp].map((mock) => mock({ loopback: true })),
  );
  t.after(() => Promise.all(mocks.map((mock) => mock.close())));
  const [{ dsn, reports }, { url: endpointUrl, firebaseOptions }, { tracesUrl: url }] = mocks;
  const settings = JSON.stringify({ dsn, url, endpointUrl, firebaseOptions });

  const crash = promisify(execFile)(
    process.execPath,
    ['--import', 'causeline/await-traces', 'app.js', settings],
    {
      cwd: folderWith('vendors', { 'app.js': APP }),
      env: { OTEL_NODE_RESOURCE_DETECTORS: 'env,process', CAUSELINE_TRACE_CACHE: 'cache' },
    },
  );

  await assert.rejects(crash, { code: 1, stderr: /Checkout failed/ });
  for (const mock of mocks) {
    const [{ rootCause }, ...others] = mock.reports;
    assert.deepEqual([rootCause.message, others], ['Connection closed before GET', []]);
    assert.deepEqual(
      rootCause.frames.slice(-3).map(({ file, line }) => `${basename(file)}:${line}`),
      ['query', 'Cart.load', 'checkout'].map(lineOf),
    );
  }
  const [{ mechanism, stacktrace }] = reports[0].event.exception.values;
  assert.equal(mechanism.source, 'context');
  assert.deepEqual(
    [stacktrace.frames[0].in_app, stacktrace.frames[0].context_line.trim()],
    [true, 'return await new Cart().load(); // checkout'],
  );
});
