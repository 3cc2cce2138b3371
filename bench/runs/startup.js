// Prints the milliseconds to import and initialise, and then to deliver a first report.

import { inMemory } from './in-memory.js';

const [side] = process.argv.slice(2);
let Sentry;
const load = async () => (Sentry = await import('@sentry/node'));
const { counter, options } = inMemory(() => Sentry);

const began = performance.now();
let report;
if (side === 'causeline') {
  const [{ init }, { sentry }] = await Promise.all([
    import('causeline'),
    import('causeline/sentry'),
  ]);
  const { capture, flush } = init({ adapters: [sentry(load, options)] });
  report = (error) => (capture(error), flush(60_000));
} else {
  (await load()).init(options);
  report = (error) => (Sentry.captureException(error), Sentry.flush(60_000));
}
const started = performance.now();
await report(new Error('first'));

if (counter.events !== 1) throw new Error(`${counter.events} events were delivered, not 1.`);
console.log(JSON.stringify({ startUp: started - began, firstReport: performance.now() - started }));
