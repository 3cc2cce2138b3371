// Each script runs twice on a runtime: plain, and with Causeline. `reports` is how many must arrive.

export const SCENARIOS = [
  { name: 'A throw while the app loads', source: 'throw failure();' },
  {
    name: 'A throw in a timer, with the app still busy',
    source: 'keepBusy(); setTimeout(() => { throw failure(); });',
  },
  { name: 'A rejection', source: 'keepBusy(); Promise.reject(failure());' },
  { name: 'A rejected top-level `await`', source: 'await null; await Promise.reject(failure());' },
  { name: 'A rejection with a string', source: 'keepBusy(); Promise.reject(ROOT_CAUSE);' },
  {
    name: 'A rejection that is handled in time',
    source: 'const late = Promise.reject(failure()); await null; late.catch(() => {});',
    reports: 0,
  },
  {
    name: "A throw, with the app's own listener",
    source: `
      process.on('uncaughtException', () => setTimeout(() => console.log('alive')));
      setTimeout(() => { throw failure(); });`,
  },
  {
    name: "A rejection, with the app's own listener",
    source: `
      process.on('unhandledRejection', () => setTimeout(() => console.log('alive')));
      Promise.reject(failure());`,
  },
  {
    name: "A rejection, with the app's `once` listener",
    source: `
      process.once('unhandledRejection', () => setTimeout(() => console.log('alive')));
      Promise.reject(ROOT_CAUSE);`,
  },
  {
    name: 'A rejection, with only an `uncaughtException` listener',
    source: `
      process.on('uncaughtException', () => setTimeout(() => console.log('alive')));
      Promise.reject(failure());`,
  },
  {
    name: 'A listener that calls `process.exit(3)`',
    source: `
      process.on('uncaughtException', () => process.exit(3));
      setTimeout(() => { throw failure(); });`,
    restart: true,
  },
  {
    name: '`process.exit(0)` while a crash is being sent',
    source: 'setTimeout(() => { setTimeout(() => process.exit(0), 5); throw failure(); });',
    vendor: 'hang',
    restart: true,
  },
  { name: '`capture`, then the script ends', source: 'capture(failure());' },
  {
    name: "`capture`, with the app's `beforeExit` listener",
    source: "process.on('beforeExit', () => console.log('ending')); capture(failure());",
  },
  {
    name: '`capture`, then `process.exit(0)`',
    source: 'capture(failure()); process.exit(0);',
    restart: true,
  },
  {
    name: 'A crash during an outage',
    source: 'keepBusy(); setTimeout(() => { throw failure(); });',
    vendor: 'outage',
    restart: true,
  },
  {
    name: '`capture`, with a vendor that never answers',
    source: 'capture(failure());',
    vendor: 'hang',
    restart: true,
  },
  // No scenario of these has a restart, so its report must leave before the process ends.
  {
    name: 'Frozen: a crash, after which no timer runs',
    source: "setTimeout(() => { setTimeout(() => console.log('ran on'), 5); throw failure(); });",
    setup: 'webhook',
  },
  {
    name: 'Frozen: a rejection',
    source: 'keepBusy(); Promise.reject(failure());',
    setup: 'webhook',
  },
  {
    name: 'Frozen: a listener that calls `process.exit(3)`',
    source: `
      process.on('uncaughtException', () => process.exit(3));
      setTimeout(() => { throw failure(); });`,
    setup: 'webhook',
  },
  {
    name: 'Frozen: `capture`, then `process.exit(0)`',
    source: 'capture(failure()); process.exit(0);',
    setup: 'webhook',
  },
  { name: 'A crash, with the preload', source: 'throw failure();', setup: 'preload' },
  {
    name: 'A crash in a span, to OpenTelemetry SDK 3',
    source: `
      tracer.startActiveSpan('job', () => setTimeout(() => { throw failure(); }));`,
    setup: 'otel',
    reports: 2,
  },
  {
    name: '`capture` in a span, with the collector down',
    source: `
      tracer.startActiveSpan('job', (span) => { capture(failure()); span.end(); });`,
    setup: 'otel',
    vendor: 'outage',
    restart: true,
    reports: 2,
  },
];
