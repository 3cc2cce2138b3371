import { OTLPTraceExporter } from '@opentelemetry/exporter-trace-otlp-http';
import { BatchSpanProcessor, NodeTracerProvider } from '@opentelemetry/sdk-trace-node';
import { initializeApp } from 'firebase/app';

export const { SENTRY_DSN: dsn, CRASHLYTICS_URL: endpointUrl } = process.env;

export const firebaseApp = () => initializeApp(JSON.parse(process.env.FIREBASE_OPTIONS));

export function registerTracing() {
  const provider = new NodeTracerProvider({
    spanProcessors: [new BatchSpanProcessor(new OTLPTraceExporter())],
  });
  provider.register();
  return provider;
}
