// Crashes while it loads, before any promise has run. If one runs afterwards, it prints `ran`.

require('./instrument.cjs');

require('@opentelemetry/api').trace.getTracer('shop').startSpan('read settings').end();
queueMicrotask(() => console.log('ran'));
throw new Error('no settings', { cause: new Error('disk full') });
