// How an app fails. `make()` gives a new value. `report` is `capture`, or `Sentry.captureException` where
// the SDK is alone. `times` is the most failures that there can be.

const once = (source, traits) => ({ source, times: 1, ...traits });

const EVERYWHERE = {
  capture: once('report(make());'),
  'capture twice': { source: 'const value = make(); report(value); report(value);', times: 2 },
  'capture and wrap': {
    source: "const cause = make(); report(cause); report(new Error('Again ' + n, { cause }));",
    times: 2,
  },
  "Sentry's capture": once('Sentry.captureException(make());'),
  "Sentry's capture, with a context": once(
    "Sentry.captureException(make(), { level: 'warning', tags: { by: 'hand' }, fingerprint: ['own'] });",
  ),
  "Sentry's capture, with a mechanism": once(
    "Sentry.captureException(make(), { mechanism: { type: 'job', handled: false }, attachments: [{ filename: 'job' + n + '.txt', data: 'log' }] });",
  ),
  'a message': once("Sentry.captureMessage('Note ' + n);"),
  'equal failures': { source: 'for (let i = 0; i < 14; i++) report(make());', times: 14 },
  'equal failures, and messages': {
    source:
      "for (let i = 0; i < 9; i++) { report(make()); Sentry.captureMessage('Between ' + n + ' ' + i); await sleep(1); }",
    times: 18,
  },
  'different failures': {
    source:
      "for (let i = 0; i < 40; i++) report(new Error('Row ' + i + ' of ' + n, { cause: i % 9 ? undefined : make() }));",
    times: 40,
  },
  timer: once('setTimeout(function tick() { throw make(); });', { isUncaught: true }),
  microtask: once('queueMicrotask(function soon() { throw make(); });', { isUncaught: true }),
  rejection: once('Promise.reject(make());', { isUncaught: true }),
  'async function': once('(async function job() { await sleep(1); throw make(); })();', {
    isUncaught: true,
  }),
  'capture and rethrow': {
    source: 'setTimeout(() => { const value = make(); report(value); throw value; });',
    times: 2,
    isUncaught: true,
  },
  console: once("console.error('Logged', make());"),
  'failed fetch': once(
    "await fetch('http://127.0.0.1:1/' + n).catch(function load(error) { report(error); });",
  ),
};

export const FAILURES = {
  node: {
    ...EVERYWHERE,
    'capture in a request': once(
      'await request((req, res) => { report(make()); res.json({ ok: true }); });',
    ),
    'route that throws': once('await request(function route() { throw make(); });'),
    'route that rejects': once(
      'await request(async function route() { await sleep(2); throw make(); });',
    ),
    'route that always fails': {
      source: 'await request(function route() { throw make(); }, 12);',
      times: 12,
    },
    'rejection in a request': once(
      'await request((req, res) => { Promise.reject(make()); res.end(); });',
      { isUncaught: true },
    ),
    worker: once(
      "await new Promise((done) => new Worker(`throw new Error('In worker ${n}', { cause: new Error('Below') })`, { eval: true, execArgv: [] }).on('error', () => {}).on('exit', done));",
    ),
  },
  page: {
    ...EVERYWHERE,
    listener: once(
      "const button = document.createElement('button'); button.addEventListener('click', function pay() { throw make(); }); document.body.append(button); button.click();",
    ),
    'animation frame': once(
      'await new Promise((done) => requestAnimationFrame(function draw() { done(); throw make(); }));',
    ),
    XMLHttpRequest: once(
      "await new Promise((done) => { const xhr = new XMLHttpRequest(); xhr.onload = function loaded() { done(); throw make(); }; xhr.open('GET', '/cart?token=' + secret); xhr.send(); });",
    ),
    reportError: once('reportError(make());'),
    script: once("await load('/throws.js?' + n);"),
    'script from another origin': once("await load(cdn + '/throws.js?' + n);"),
    'timer from another origin': once("await load(cdn + '/throws-later.js?' + n);"),
    'worker that throws': once("await inWorker('/worker.js?throw=' + n);"),
    'worker that rejects': once("await inWorker('/worker.js?reject=' + n);"),
  },
};

/** The ways in which a Node app may end. */
export const ENDINGS = {
  'by itself': once(''),
  'just after a capture': once('report(make());'),
  'with a crash': once(
    "process.removeListener('uncaughtException', survive); setTimeout(function last() { throw make(); });",
    { isUncaught: true },
  ),
  'by closing Sentry': once('report(make()); await Sentry.close(30_000); process.exit(0);'),
};

/** What the app has told Sentry as it fails. `run` is the failure. */
export const SCOPES = {
  none: 'await run();',
  user: "await Sentry.withScope((scope) => (scope.setUser({ id: 'u' + n, email: 'u@shop.test' }), run()));",
  tags: "await Sentry.withScope((scope) => (scope.setTags({ plan: 'pro', seats: n, trial: false }), run()));",
  level: "await Sentry.withScope((scope) => (scope.setLevel('warning'), run()));",
  fingerprint:
    "await Sentry.withScope((scope) => (scope.setFingerprint(['{{ default }}', 'eu']), run()));",
  transaction:
    "await Sentry.withScope((scope) => (scope.setTransactionName('queue ' + n), run()));",
  data: "await Sentry.withIsolationScope((scope) => (scope.setExtra('cart', { items: [{ sku: n }], note: null }), scope.setContext('order', { total: 1.5, apiKey: secret }), run()));",
  breadcrumbs:
    "Sentry.addBreadcrumb({ category: 'cart', message: 'Opened ' + n, data: { items: 2 } }); console.info('Paying', { n }); await run();",
  attachment:
    "await Sentry.withScope((scope) => (scope.addAttachment({ filename: 'cart' + n + '.txt', data: 'two\\nitems' }), run()));",
  processor:
    'await Sentry.withScope((scope) => (scope.addEventProcessor((event) => ({ ...event, dist: "d" + n })), run()));',
  span: "await Sentry.startSpan({ name: 'checkout ' + n }, () => Sentry.startSpan({ name: 'pay' }, run));",
  'logs and metrics':
    "Sentry.logger.info('Step ' + n); Sentry.metrics.count('steps'); await run();",
};
