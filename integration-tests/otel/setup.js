import { init } from 'causeline';
import { otel } from 'causeline/otel';
import { mockOtlp } from 'causeline/testing';
import { onTestFinished } from 'vitest';
import { createSdk, unregister } from './sdk.js';

/** A collector, a globally registered SDK and a reporter in this process, for one test. */
export async function setUp({ signal, sdk: sdkOptions, register, ...options } = {}) {
  const collector = await mockOtlp({ loopback: true });
  const sdk = createSdk(collector.url, sdkOptions);
  if (register) register(sdk);
  else sdk.register();
  const warnings = [];
  const causeline = init({
    adapters: [otel({ signal })],
    outbox: false,
    flushTimeout: 60_000,
    onInternalError: ({ message }) => warnings.push(message),
    ...options,
  });
  onTestFinished(async () => {
    await causeline.close();
    await sdk.shutdown();
    unregister();
    await collector.close();
  });
  return { collector, warnings, ...sdk };
}
