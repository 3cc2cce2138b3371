import { promisify } from 'node:util';
import grpc from '@grpc/grpc-js';
import { expect, test } from 'vitest';
import { closing, createApp } from '../../support/app.js';

// With these time-outs, a process that waited for the processor or the provider would outlast the test.
const SCRIPT = `import { OTLPTraceExporter } from '@opentelemetry/exporter-trace-otlp-grpc';
  import { BatchSpanProcessor, NodeTracerProvider } from '@opentelemetry/sdk-trace-node';
  import { capture, init } from 'causeline';
  import { otel } from 'causeline/otel';
  const exporter = new OTLPTraceExporter({ url: process.env.COLLECTOR });
  const processor = new BatchSpanProcessor(exporter, { exportTimeoutMillis: 600_000 });
  new NodeTracerProvider({ spanProcessors: [processor], forceFlushTimeoutMillis: 600_000 }).register();
  init({ adapters: [otel()], flushTimeout: Number(process.env.FLUSH_TIMEOUT) });
  capture(new Error('disk full'));`;

async function runAgainst(handle, flushTimeout) {
  const server = new grpc.Server();
  const asIs = (bytes) => bytes;
  const method = '/opentelemetry.proto.collector.trace.v1.TraceService/Export';
  server.register(method, handle, asIs, asIs, 'unary');
  closing({ close: () => server.forceShutdown() });
  const bind = promisify(server.bindAsync.bind(server));
  const port = await bind('127.0.0.1:0', grpc.ServerCredentials.createInsecure());

  const app = createApp({ 'app.mjs': SCRIPT }, { project: import.meta.dirname });
  const env = { COLLECTOR: `http://127.0.0.1:${port}`, FLUSH_TIMEOUT: `${flushTimeout}` };
  return { ...(await app.run('app.mjs', { env })), stored: app.stored().length };
}

test('a script that captures ends once a gRPC collector has the report', async () => {
  const received = [];
  const ended = await runAgainst(({ request }, answer) => {
    received.push(request.toString());
    answer(null, Buffer.alloc(0));
  }, 600_000);
  expect(ended).toMatchObject({ code: 0, stderr: '', stored: 0 });
  expect(received).toEqual([expect.stringContaining('disk full')]);
});

test("if the collector never answers, it ends after the exporter's own time-out and one more wait", async () => {
  let calls = 0;
  const ended = await runAgainst(() => void calls++, 2000);

  expect(ended).toMatchObject({ code: 0, stored: 1 });
  expect(calls).toBe(1);
});
