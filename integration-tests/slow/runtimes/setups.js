export const THROWN = 'checkout failed';
export const ROOT_CAUSE = 'disk full';

// The texts come from the environment, so that a quoted line of source is not taken for a print.
const COMMON = `
  import process from 'node:process';
  const { THROWN, ROOT_CAUSE, VENDOR, FLUSH_TIMEOUT } = process.env;
  const failure = () => new Error(THROWN, { cause: new Error(ROOT_CAUSE) });
  const keepBusy = () => setInterval(() => {}, 1000);`;

const OTEL_SDK = `
  import { context, logs, trace } from '@opentelemetry/api';
  import { AsyncLocalStorageContextManager } from '@opentelemetry/context-async-hooks';
  import { OTLPLogExporter } from '@opentelemetry/exporter-logs-otlp-http';
  import { OTLPTraceExporter } from '@opentelemetry/exporter-trace-otlp-http';
  import { BatchLogRecordProcessor, LoggerProvider } from '@opentelemetry/sdk-logs';
  import { BatchSpanProcessor, TracerProvider } from '@opentelemetry/sdk-trace';
  const spans = new BatchSpanProcessor({ exporter: new OTLPTraceExporter({ url: VENDOR + '/v1/traces' }) });
  const records = new BatchLogRecordProcessor({ exporter: new OTLPLogExporter({ url: VENDOR + '/v1/logs' }) });
  context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable());
  trace.setGlobalTracerProvider(new TracerProvider({ spanProcessors: [spans] }));
  logs.setGlobalLoggerProvider(new LoggerProvider({ processors: [records] }));
  const tracer = trace.getTracer('shop');`;

const NO_CAPTURE = 'const capture = () => {};';

const init = (adapter) => `
  import { capture, init } from 'causeline';
  init({ adapters: [${adapter}], flushTimeout: Number(FLUSH_TIMEOUT) });`;

/** What comes before a scenario's source, without Causeline and with it. */
export const SETUPS = {
  sentry: {
    plain: COMMON + NO_CAPTURE,
    reporting: `${COMMON}
      import * as Sentry from '@sentry/node';
      import { sentry } from 'causeline/sentry';
      ${init('sentry(Sentry, { dsn: VENDOR })')}`,
  },
  // Its `send` never answers, so only the request at exit can bring a report.
  webhook: {
    plain: COMMON + NO_CAPTURE,
    reporting: `${COMMON}
      ${init(`{
        name: 'webhook',
        send: () => new Promise(() => {}),
        requestAtExit: (report) => ({ url: VENDOR, body: JSON.stringify(report) }),
      }`)}`,
  },
  preload: { plain: COMMON, reporting: COMMON },
  otel: {
    plain: COMMON + OTEL_SDK + NO_CAPTURE,
    reporting: `${COMMON + OTEL_SDK}
      import { otel } from 'causeline/otel';
      ${init("otel({ signal: 'both' })")}`,
  },
};
