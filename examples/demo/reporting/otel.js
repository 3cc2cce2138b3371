import { registerTracing } from './sdks.js';

// The SDK has no handler of its own, so this is the one that an app would write.
const provider = registerTracing();
process.on('uncaughtException', async (error) => {
  const span = provider.getTracer('shop').startSpan('crash');
  span.recordException(error);
  span.end();
  await provider.forceFlush();
  process.exit(1);
});
