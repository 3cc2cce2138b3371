import { randomFrom } from '../../../support/seeds.js';
import { ENDINGS, FAILURES, SCOPES } from './failures.js';
import { INTEGRATIONS } from './integrations.js';
import { FUNCTIONS, VALUES_OF_OPTIONS } from './options.js';
import { VALUES } from './values.js';

const STEPS = 12;

const WITH_SDK = 'const report = Sentry.captureException, flush = () => {};';

/** Notes the steps whose events no filter of the app's has dropped. The SDK alone may still lose those. */
const NOTE_UNFILTERED = `globalThis.unfiltered = [];
  const client = Sentry.getClient(), processors = client.getEventProcessors();
  client.on('beforeSendEvent', ({ type }) => type || unfiltered.push(current));
  const at = processors.findIndex(({ id }) => id === 'Dedupe'), dedupe = processors[at];
  if (dedupe) processors[at] = (event, hint) => dedupe(event, hint) ?? (unfiltered.push(current), null);`;

const adapter = (source) => `const report = causeline.capture;
  const { flush } = causeline.init({ adapters: [${source}], flushTimeout: 30_000 });`;

/** The ways to set an app up. In Node, one that calls `Sentry.init` itself leaves out the SDK's handlers. */
export const FORMS = {
  plain: `Sentry.init(options); ${WITH_SDK} ${NOTE_UNFILTERED}`,
  integration: `added.push(sentryIntegration()); Sentry.init(options); ${WITH_SDK}`,
  namespace: `Sentry.init(options); ${adapter('sentry(Sentry)')}`,
  client: adapter('sentry(Sentry.init(options))'),
  options: adapter('sentry(Sentry, options)'),
};

/** The same seed always gives the same app. `runtime` is `node` or `page`. */
export function generate(runtime, seed) {
  const random = randomFrom(seed);
  const pick = (items) => items[Math.floor(random() * items.length)];
  const some = (items, share) => items.filter(() => random() < share);
  const form = pick(Object.keys(FORMS).slice(1));
  const hasSdkHandlers = runtime === 'page' || form !== 'options';

  const stepOf = (failures) => {
    const [failure, traits] = pick(Object.entries(failures));
    const [value, scope] = [VALUES[runtime], SCOPES].map((table) => pick(Object.keys(table)));
    return { failure, value, scope, ...traits };
  };
  const steps = Array.from({ length: STEPS }, () => stepOf(FAILURES[runtime]));
  if (runtime === 'node') steps.push({ ...stepOf(ENDINGS), isLast: true });

  const settings = [
    ...some(Object.entries(INTEGRATIONS[runtime]), 0.15).map(
      ([name, given]) => `added.push(Sentry.${name}Integration(${given}));`,
    ),
    ...some(VALUES_OF_OPTIONS, 0.15),
    ...(random() < 0.5 ? [pick(FUNCTIONS.beforeSend)] : []),
    ...some(Object.values(FUNCTIONS), 0.2).map(pick),
  ];
  return {
    runtime,
    form,
    hasSdkHandlers,
    steps,
    settings,
    setUp: (chosen) => setUpOf(settings, chosen),
    source: steps.map((step, n) => sourceOf(step, n, runtime)).join('\n'),
  };
}

/** It needs `Sentry`, `causeline`, the adapter, `dsn` and `makeTransport`. Its lines are the same in every form. */
function setUpOf(settings, form) {
  return `const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
    let current;
    const isChosen = (value) => (value.tags?.step ?? current) % 3 === 0;
    const touch = (value, hint) => {
      if (!value.event_id) return value;
      const thrown = hint?.originalException;
      value.tags = { ...value.tags, touched: typeof thrown, status: thrown?.status };
      value.fingerprint = [...(value.fingerprint ?? ['{{ default }}']), 'touched'];
      return value;
    };
    async function step(n, work, isLast) {
      Sentry.getGlobalScope().setTag('step', (current = n));
      await work(n);
      if (isLast) return;
      await sleep(25);
      await flush(30_000);
      await Sentry.flush(30_000);
    }
    const caught = (work) => { try { work(); } catch (error) { return error; } };
    const added = [];
    const options = { dsn, release: 'shop@1', shutdownTimeout: 30_000, integrations: added };
    // Chromium now and then refuses a request of a burst that is to outlive the page.
    options.transportOptions = { fetchOptions: { keepalive: false } };
    ${settings.join('\n')}
    ${FORMS[form].replaceAll('\n', '')}
    Object.assign(globalThis, { Sentry, caught, report, secret: 'hunter' + 22, sleep, step });`;
}

function sourceOf({ source, value, scope, isLast = false }, n, runtime) {
  return `await step(${n}, async (n) => {
    const make = () => ${VALUES[runtime][value]};
    const run = async () => { ${source} };
    ${SCOPES[scope]}
  }, ${isLast});`;
}
