import { otel } from 'causeline/otel';
import { mockOtlp } from 'causeline/testing';
import { createSdk } from './sdk.js';

/** Nothing is registered globally, so any number of rigs can be open at once. */
async function rig(signal) {
  const collector = await mockOtlp({ loopback: true });
  const { tracerProvider, loggerProvider, shutdown } = createSdk(collector.url);
  return {
    adapter: otel({ tracerProvider, loggerProvider, signal }),
    received: () => [...collector.reports],
    wire: () => collector.bodies.join('\n'),
    async close() {
      await shutdown();
      await collector.close();
    },
  };
}

/** Each way to OpenTelemetry, through the real SDK to a mocked collector. */
export const rigs = {
  'OpenTelemetry span events': () => rig('span'),
  'OpenTelemetry log records': () => rig('log'),
};
