import { context, propagation, trace } from '@opentelemetry/api';
import { logs } from '@opentelemetry/api-logs';
import { OTLPLogExporter } from '@opentelemetry/exporter-logs-otlp-http';
import { OTLPTraceExporter } from '@opentelemetry/exporter-trace-otlp-http';
import { resourceFromAttributes } from '@opentelemetry/resources';
import {
  BatchLogRecordProcessor,
  LoggerProvider,
  SimpleLogRecordProcessor,
} from '@opentelemetry/sdk-logs';
import {
  BatchSpanProcessor,
  NodeTracerProvider,
  SimpleSpanProcessor,
} from '@opentelemetry/sdk-trace-node';

/** Long enough that a batch leaves only when it is flushed or full. */
const NEVER_MS = 600_000;

/** The real SDK, exporting to `url`. `before` are processors that come first, and `wrap` hides the last. */
export function createSdk(
  url,
  {
    processor = 'batch',
    before = [],
    batch,
    wrap = (inner) => inner,
    attributes = {},
    tracing,
    logging,
  } = {},
) {
  const resource = resourceFromAttributes({ 'service.name': 'shop', ...attributes });
  const spans = new OTLPTraceExporter({ url: `${url}/v1/traces` });
  const records = new OTLPLogExporter({ url: `${url}/v1/logs` });
  const settings = { scheduledDelayMillis: NEVER_MS, ...batch };
  const [spanProcessor, logProcessor] =
    processor === 'batch'
      ? [
          new BatchSpanProcessor(spans, settings),
          new BatchLogRecordProcessor({ exporter: records, ...settings }),
        ]
      : [new SimpleSpanProcessor(spans), new SimpleLogRecordProcessor({ exporter: records })];

  const tracerProvider = new NodeTracerProvider({
    resource,
    spanProcessors: [...before, wrap(spanProcessor)],
    ...tracing,
  });
  const loggerProvider = new LoggerProvider({
    resource,
    processors: [...before, wrap(logProcessor)],
    ...logging,
  });
  return {
    tracerProvider,
    loggerProvider,
    tracer: tracerProvider.getTracer('shop'),
    register() {
      tracerProvider.register();
      logs.setGlobalLoggerProvider(loggerProvider);
    },
    shutdown: () => Promise.allSettled([tracerProvider.shutdown(), loggerProvider.shutdown()]),
  };
}

export function unregister() {
  for (const api of [trace, context, propagation, logs]) api.disable();
}
