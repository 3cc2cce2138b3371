// Crashes after CRASH_AFTER_MS, or else before any promise has run. If one runs afterwards, it prints `ran`.

require('./instrument.cjs');

function crash() {
  require('@opentelemetry/api').trace.getTracer('shop').startSpan('read settings').end();
  queueMicrotask(() => console.log('ran'));
  throw new Error('no settings', { cause: new Error('disk full') });
}

if (process.env.CRASH_AFTER_MS) setTimeout(crash, process.env.CRASH_AFTER_MS);
else crash();
