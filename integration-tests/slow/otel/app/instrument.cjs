// The bootstrap of the shop. Without CAUSELINE it is the plain SDK, and nothing else differs.

const { getNodeAutoInstrumentations } = require('@opentelemetry/auto-instrumentations-node');
const { NodeSDK, tracing } = require('@opentelemetry/sdk-node');

const { CAUSELINE, OTEL_EXPORTER_OTLP_PROTOCOL } = process.env;
const settings = CAUSELINE && JSON.parse(CAUSELINE);

function redacting() {
  const suffix = { grpc: 'grpc', 'http/json': 'http' }[OTEL_EXPORTER_OTLP_PROTOCOL] ?? 'proto';
  const { OTLPTraceExporter } = require(`@opentelemetry/exporter-trace-otlp-${suffix}`);
  const { redactingProcessor } = require('causeline/otel');
  return [redactingProcessor(), new tracing.BatchSpanProcessor(new OTLPTraceExporter())];
}

const sdk = new NodeSDK({
  instrumentations: [getNodeAutoInstrumentations()],
  spanProcessors: settings?.redacting ? redacting() : undefined,
});
sdk.start();

if (settings) {
  const { otel } = require('causeline/otel');
  const { flushTimeout = 60_000 } = settings;
  require('causeline').init({ adapters: [otel(settings.otel)], flushTimeout });
}

module.exports = { sdk, hasCauseline: Boolean(settings) };
