// The options of `Sentry.init`, as source.

/** What a function of the app's may do with its argument. `touch` changes it, and `isChosen` picks some steps. */
const BEHAVIOURS = {
  synchronous: '(value, hint) => touch(value, hint)',
  async: 'async (value, hint) => (await sleep(2), touch(value, hint))',
  copying: '(value, hint) => touch(JSON.parse(JSON.stringify(value)), hint)',
  throwing: "(value) => { if (isChosen(value)) throw new Error('The hook failed'); return value; }",
  filtering: '(value) => (isChosen(value) ? null : value)',
};

const { async: _, ...AT_ONCE } = BEHAVIOURS;

const each = (behaviours, write) => Object.values(behaviours).map(write);
const option = (name, behaviours, others = '') =>
  each(behaviours, (hook) => `Object.assign(options, { ${name}: ${hook}, ${others} });`);

/** Each option that takes a function, and the statements that may set it. */
export const FUNCTIONS = {
  beforeSend: option('beforeSend', BEHAVIOURS),
  beforeBreadcrumb: option('beforeBreadcrumb', AT_ONCE),
  beforeSendLog: option('beforeSendLog', AT_ONCE),
  beforeSendMetric: option('beforeSendMetric', AT_ONCE),
  beforeSendSpan: option('beforeSendSpan', AT_ONCE, 'tracesSampleRate: 1'),
  beforeSendTransaction: option(
    'beforeSendTransaction',
    BEHAVIOURS,
    "tracesSampleRate: 1, traceLifecycle: 'static'",
  ),
  tracesSampler: each(AT_ONCE, (hook) => `options.tracesSampler = () => !!(${hook})({});`),
  onFatalError: ['options.onFatalError = () => process.exit(7);'],
  stackParser: [
    'options.stackParser = (...stack) => Sentry.defaultStackParser(...stack).map((frame) => ({ ...frame, platform: "own" }));',
    'options.stackParser = (...stack) => Sentry.defaultStackParser(...stack).filter((frame) => frame.function !== "down");',
  ],
  // An integration's processor is how an app gives a function to `integrations`.
  integrations: [
    ...each(BEHAVIOURS, (hook) => `added.push({ name: 'Own', processEvent: ${hook} });`),
    "options.integrations = (all) => [...all.filter(({ name }) => name !== 'Dedupe'), ...added];",
    "options.integrations = (all) => [...all.filter(({ name }) => name !== 'LinkedErrors'), ...added];",
  ],
  transport: each(
    BEHAVIOURS,
    (hook) => `options.transport = (settings) => {
      const own = makeTransport(settings);
      const sending = new Set();
      const tried = new Set();
      const hook = (event) => (tried.has(event.event_id) ? event : (tried.add(event.event_id), (${hook})(event)));
      async function send([headers, items]) {
        const kept = [];
        for (const [header, item] of items) kept.push([header, header.type === 'event' ? await hook(item) : item]);
        return kept.every(([, item]) => item) ? own.send([headers, kept]) : {};
      }
      return {
        send(envelope) { const sent = send(envelope); sending.add(sent); return sent; },
        flush: (timeout) => Promise.allSettled(sending).then(() => own.flush(timeout)),
      };
    };`,
  ),
};

export const VALUES_OF_OPTIONS = [
  'options.attachStacktrace = true;',
  'options.attachStacktrace = false;',
  'options.maxValueLength = 250;',
  'options.normalizeDepth = 6;',
  'options.maxBreadcrumbs = 5;',
  'options.tracesSampleRate = 1;',
  "options.environment = 'staging';",
  "options.initialScope = { tags: { region: 'eu' }, user: { id: 'first' } };",
  "options.ignoreErrors = [/[12]$/, 'Object captured', 'Inner'];",
  'options.denyUrls = [/throws/];',
  'if (globalThis.document) options.allowUrls = [/app\\./];',
  'options.dataCollection = { userInfo: true };',
  'options.dataCollection = { cookies: false, httpBodies: [], urlQueryParams: false };',
  "options.tunnel = new URL('/tunnel', options.dsn.replace('public@', '')).href;",
];
