import { mockSentry } from 'causeline/testing';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { closing } from '../support/app.js';
import { launchChromium } from '../support/chromium.js';
import { bundle, serveSite } from '../support/site.js';

const CHAIN = ['Cart failed', 'Refused: Bearer [redacted]'];

const COMMON = `
  import { flush, init } from 'causeline';

  const query = new URLSearchParams(location.search);
  const hasHook = query.has('hook');
  const reports = [];
  const keeper = { name: 'page', send: (report) => void reports.push(report) };
  if (hasHook) init({ adapters: [keeper, ...(window.vendors ?? [])], flushTimeout: 60000 });
  window.collect = () => flush().then(() => reports);
  addEventListener('error', ({ message }) => console.info('The window saw', message));

  const makers = {
    chain: () => new Error('Cart failed', { cause: new TypeError('Refused: Bearer abc123') }),
    text: () => 'only text',
    missing: () => Object.assign(new Error('No such cart'), { status: 404 }),
  };
  function fail() {
    throw makers[query.get('throw') ?? 'chain']();
  }
  const includeExpected = query.has('includeExpected');
  const own = (error) => console.log('The app saw', error.message);
  const root = document.getElementById('root');
`;

const REACT = `${COMMON}
  import { reactErrors } from 'causeline/frameworks';
  import { Component, useEffect } from 'react';
  import { flushSync } from 'react-dom';
  import { createRoot, hydrateRoot } from 'react-dom/client';

  class Boundary extends Component {
    state = {};
    static getDerivedStateFromError = () => ({ hasFailed: true });
    render = () => (this.state.hasFailed ? 'Sorry' : this.props.children);
  }
  function Cart() {
    return fail();
  }
  function Shop() {
    return query.has('boundary') ? <Boundary><Cart /></Boundary> : <Cart />;
  }
  function Greeting() {
    useEffect(() => void (window.isDone = true));
    return <p>client</p>;
  }

  const callbacks = query.has('own') ? { onCaughtError: own, onUncaughtError: own } : {};
  const options = hasHook ? reactErrors({ ...callbacks, includeExpected }) : callbacks;
  if (query.has('hydrate')) {
    root.innerHTML = '<p>server</p>';
    hydrateRoot(root, <Greeting />, options);
  } else {
    flushSync(() => createRoot(root, options).render(<Shop />));
    window.isDone = true;
  }
`;

const VUE = `${COMMON}
  import { vueErrors } from 'causeline/frameworks';
  import { createApp, h, onErrorCaptured, onMounted } from 'vue';

  const Cart = {
    __name: 'Cart',
    setup(_, { expose }) {
      expose({});
      if (query.has('async')) onMounted(async () => fail());
      if (query.has('click')) return () => h('button', { onClick: fail }, 'Buy');
      return query.has('async') ? () => 'Cart' : fail;
    },
  };
  const app = createApp({
    name: 'Shop',
    setup() {
      if (query.has('boundary')) onErrorCaptured((error) => (own(error), false));
      return () => h('main', [h(Cart), 'Shop']);
    },
  });

  const { config } = app;
  if (query.get('own') === 'before') config.errorHandler = own;
  if (hasHook) app.use(vueErrors({ includeExpected }));
  if (query.get('own') === 'after') config.errorHandler = own;
  if (query.get('own') === 'chained') {
    const earlier = config.errorHandler;
    config.errorHandler = (...args) => (earlier?.(...args), own(...args));
  }
  config.throwUnhandledErrorInProduction = query.has('throwUnhandled');

  setTimeout(() => (window.isDone = true));
  app.mount(root);
  document.querySelector('button')?.click();
`;

let browser;
let page;
const scripts = {};

beforeAll(async () => {
  browser = await launchChromium();
  page = await browser.newPage();
  scripts.react = await bundle(REACT);
  scripts.vue = await bundle(VUE);
});
afterAll(() => browser.close());

/** Loads a page with the hook and without, checks that both look the same, and gives the reports. */
async function compare(framework, query) {
  const site = await serveSite({ 'app.js': scripts[framework] });
  const [plain, hooked] = [await visit(`${site}?${query}`), await visit(`${site}?${query}&hook`)];
  expect(hooked.seen).toEqual(plain.seen);
  expect(plain.seen.output).not.toEqual([]);
  return hooked.reports.map(({ links, mechanism, handled, level, data }) => ({
    chain: links.map(({ message }) => message),
    mechanism,
    handled,
    level,
    components: data?.componentStack?.match(/(?<=at <?)\w+/g),
  }));
}

async function visit(address) {
  const output = [];
  await page.removeAllListeners('console');
  await page.removeAllListeners('pageerror');
  page.on('console', (message) => {
    if (!message.location().url.endsWith('favicon.ico'))
      output.push(`${message.type()}: ${message.text().split('\n')[0]}`);
  });
  page.on('pageerror', ({ message }) => output.push(`uncaught: ${message}`));
  await page.goto(address);
  await page.waitForFunction('window.isDone');
  const reports = await page.evaluate('collect()');
  return { reports, seen: { output, html: await page.innerHTML('#root') } };
}

describe('React', () => {
  const uncaught = {
    chain: CHAIN,
    mechanism: 'react',
    handled: false,
    level: 'error',
    components: ['Cart', 'Shop'],
  };
  const caught = { ...uncaught, components: ['Cart', 'Boundary', 'Shop'] };
  const missing = { chain: ['No such cart'] };

  test.each([
    ['an uncaught error is reported once', '', [uncaught]],
    ['a thrown string is reported once', 'throw=text', [{ ...uncaught, chain: ['only text'] }]],
    ['an error that a boundary caught is reported', 'boundary', [caught]],
    ["the app's onUncaughtError still runs", 'own', [uncaught]],
    ["the app's onCaughtError still runs", 'own&boundary', [caught]],
    ['a 404 that a boundary caught is left out', 'boundary&throw=missing', []],
    ['a 404 that blanks the page is reported', 'throw=missing', [{ ...uncaught, ...missing }]],
    [
      'includeExpected reports a 404',
      'boundary&throw=missing&includeExpected',
      [{ ...caught, ...missing }],
    ],
    [
      'a mismatch during hydration is a warning',
      'hydrate',
      [
        {
          ...uncaught,
          chain: [expect.stringContaining('#418')],
          level: 'warning',
          components: ['p', 'Greeting'],
        },
      ],
    ],
  ])('%s, and the page and its console stay the same', async (_, query, reports) => {
    expect(await compare('react', query)).toEqual(reports);
  });
});

describe('Vue', () => {
  const report = {
    chain: CHAIN,
    mechanism: 'vue',
    handled: false,
    level: 'error',
    components: ['Cart', 'Shop'],
  };

  test.each([
    ['an error in render is reported once', '', [report]],
    ['an error in a listener is reported once', 'click', [report]],
    ['a rejection in a lifecycle hook is reported once', 'async', [report]],
    ['an errorHandler that was set before still runs', 'own=before', [report]],
    ['an errorHandler that is set after still runs', 'own=after', [report]],
    [
      'an errorHandler that calls the earlier one makes no second report',
      'own=chained&throw=text',
      [{ ...report, chain: ['only text'] }],
    ],
    ['an error that onErrorCaptured stopped is left out', 'boundary', []],
    ['a 404 is left out', 'throw=missing', []],
    [
      'includeExpected reports a 404',
      'throw=missing&includeExpected',
      [{ ...report, chain: ['No such cart'] }],
    ],
    [
      'throwUnhandledErrorInProduction still throws, to the global handler',
      'throwUnhandled',
      [{ ...report, mechanism: 'uncaughtException', components: undefined }],
    ],
  ])('%s, and the page and its console stay the same', async (_, query, reports) => {
    expect(await compare('vue', query)).toEqual(reports);
  });
});

test.each([
  ['React', REACT],
  ['Vue', VUE],
])(
  '%s: with its own global handlers on, Sentry gets one whole, redacted report',
  async (_, app) => {
    const sentry = closing(await mockSentry({ loopback: true }));
    const script = await bundle(`
    import * as Sentry from '@sentry/browser';
    import { sentry } from 'causeline/sentry';

    Sentry.init({ dsn: '${sentry.dsn}' });
    window.vendors = [sentry(Sentry)];
    window.flushSentry = Sentry.flush;
    ${app}
  `);

    const { reports } = await visit(`${await serveSite({ 'app.js': script })}?hook`);
    await page.evaluate('flushSentry()');

    expect(sentry.reports).toMatchObject([
      {
        id: reports[0].id,
        handled: false,
        links: CHAIN.map((message) => ({ message })),
        data: { componentStack: expect.stringContaining('Cart') },
      },
    ]);
    expect(sentry.bodies.join()).not.toContain('abc123');
  },
);
