// The same pages in a browser, with the plain SDK and with Causeline.

import { describe, expect, test, vi } from 'vitest';
import { PATIENCE, titles, useShop } from '../browser/shop.js';
import { ENGINE } from '../support/engine.js';
import { bundle, serveSite } from '../support/site.js';
import { itemsOf } from './receiver.js';

const createShop = useShop();

// The SDK alone is among the forms, so what is asked of the others is what it does.
const FORMS = {
  plain: 'Sentry.init(options); var report = Sentry.captureException;',
  'sentryIntegration()': `Sentry.init({ ...options, integrations: [sentryIntegration()] });
    var report = Sentry.captureException;`,
  'sentry(Sentry)':
    'Sentry.init(options); init({ adapters: [sentry(Sentry)] }); var report = capture;',
  'sentry(client)': 'init({ adapters: [sentry(Sentry.init(options))] }); var report = capture;',
  'sentry(Sentry, options)': 'init({ adapters: [sentry(Sentry, options)] }); var report = capture;',
};

const topOf = ({ exception }) => exception.values.at(-1).stacktrace.frames.at(-1);
const load = (src) =>
  `new Promise((onload) => document.body.append(Object.assign(document.createElement('script'), { src: '${src}', onload })))`;
const payloads = ({ mock }, wanted) =>
  mock.bodies.flatMap(itemsOf).flatMap(({ type, payload }) => (type === wanted ? payload : []));

describe.each(Object.keys(FORMS))('%s', (form) => {
  async function open(options, script, files) {
    const shop = await createShop(
      `const options = { dsn, release: 'shop@1', ${options} }; ${FORMS[form]}
      const pause = () => new Promise((resolve) => setTimeout(resolve, 20)).then(() => flush(${PATIENCE}));
      var done = (async () => { await pause(); ${script} })();`,
      files,
    );
    const page = await shop.open();
    const result = await page.evaluate('done');
    await shop.settled(page);
    return { shop, page, result };
  }

  test("filters match Sentry's words for a rejection, and the place of a thrown string", async () => {
    const { shop } = await open(
      `ignoreErrors: ['Non-Error promise rejection captured', 'Object captured as promise rejection'],
      denyUrls: [/widget\\.js/]`,
      `for (const reason of ['text', 7, undefined, { code: 1 }]) Promise.reject(reason);
      await pause();
      await import('/widget.js');
      await pause();
      Promise.reject(new Error('Wanted'));`,
      { 'widget.js': `queueMicrotask(() => { throw 'Theirs'; });` },
    );
    expect(shop.mock.reports.map(({ links }) => links[0].message)).toEqual(['Wanted']);
  });

  test('a value without frames gets its call site, and no fingerprint', async () => {
    const { shop } = await open(
      '',
      `function loadCart(value) { report(value); }
      for (const value of ['text', { code: 1 }, new Response(), new DOMException('Denied', 'NotAllowedError')]) {
        loadCart(value);
        await pause();
      }`,
    );
    // The SDK alone gives a DOMException no frames. In Firefox it has its own.
    const events = shop.mock.reports
      .map(({ event }) => event)
      .slice(0, form.startsWith('sentry(') && ENGINE !== 'firefox' ? 4 : 3);
    const callers = events.map(({ exception }) =>
      exception.values.at(-1).stacktrace.frames.map((frame) => frame.function),
    );
    expect(callers).toEqual(events.map(() => expect.arrayContaining(['loadCart'])));
    expect(shop.mock.reports.map(({ event }) => event.fingerprint)).toEqual(
      Array(4).fill(undefined),
    );
  });

  test("a worker's rejection arrives once, through the SDK's integration", async () => {
    const { shop } = await open(
      '',
      `const worker = new Worker('/worker.js');
      Sentry.addIntegration(Sentry.webWorkerIntegration({ worker }));
      await new Promise((done) => worker.addEventListener('message', ({ data }) => data === 'done' && done()));`,
      {
        'worker.js': `importScripts('/library.js');
          Sentry.registerWebWorker({ self });
          Promise.reject((function resize() { return new Error('No image', { cause: new TypeError('Not a PNG') }); })());
          setTimeout(() => postMessage('done'), 100);`,
      },
    );
    // WebKit copies a cause from a worker as text, which the SDK alone leaves out.
    const asText = form === 'plain' ? [] : ['string: TypeError: Not a PNG'];
    const causes = ENGINE === 'webkit' ? asText : ['TypeError: Not a PNG'];
    expect(shop.mock.reports.map(titles)).toEqual([['Error: No image', ...causes]]);
    expect(topOf(shop.mock.reports[0].event).function).toBe('resize');
  });

  test('a timer of a script from another origin gives the error that the wrapper caught', async () => {
    const cdn = await serveSite({
      'chart.js': "setTimeout(function draw() { throw new RangeError('No axis'); });",
    });
    const { shop } = await open('', `await ${load(`${cdn}/chart.js`)}; await pause();`);
    expect(shop.mock.reports.map(titles)).toEqual([['RangeError: No axis']]);
    expect(topOf(shop.mock.reports[0].event).function).toBe('draw');
  });

  test('an advert from another origin makes no event, and fails no session', async () => {
    const cdn = await serveSite({ 'advert.js': "throw new Error('Theirs');" });
    const { shop, result } = await open(
      'allowUrls: [/app\\.js/]',
      `await ${load(`${cdn}/advert.js`)};
      await pause();
      const { status, errors } = Sentry.getIsolationScope().getSession();
      report(new Error('Ours'));
      return [status, errors];`,
    );
    expect([shop.mock.reports.map(titles), result]).toEqual([[['Error: Ours']], ['ok', 0]]);
  });

  test('a failed fetch whose error has no stack, as in Safari, has the frames of its caller', async () => {
    const { shop } = await open(
      '',
      `function loadCart() { return fetch('/cart'); }
      function loadPrices() { return fetch('/prices'); }
      for (const load of [loadCart, loadPrices]) { load(); await pause(); }`,
      {
        'index.html': `<script>fetch = ((own) => (url, ...rest) => url.startsWith('/')
          ? Promise.reject(Object.assign(new TypeError('Load failed'), { stack: undefined })) : own(url, ...rest))(fetch);</script>
          <script src="/library.js"></script><script src="/app.js"></script>`,
      },
    );
    const callers = shop.mock.reports.map(({ links }) =>
      links[0].frames.flatMap((frame) => (frame.function.startsWith('load') ? frame.function : [])),
    );
    expect(callers.sort()).toEqual([['loadCart'], ['loadPrices']]);
  });

  test('lastEventId is that of the event that arrives', async () => {
    const { shop, result } = await open(
      '',
      `report(new Error('Handled'));
      const ids = [Sentry.lastEventId()];
      await pause();
      for (const fail of [() => setTimeout(() => { throw new Error('Thrown'); }), () => Promise.reject(new Error('Rejected'))]) {
        fail();
        await pause();
        ids.push(Sentry.lastEventId());
      }
      return ids;`,
    );
    expect(shop.mock.reports.map(({ id }) => id).sort()).toEqual(result.sort());
  });

  test('each session that a failure recurs in is marked, and a filtered one marks none', async () => {
    const { shop } = await open(
      `ignoreErrors: ['Noise']`,
      `for (const message of ['Broken', 'Noise']) {
        for (let visit = 0; visit < 8; visit++) {
          Sentry.startSession({ user: { id: message + visit } });
          // Sentry's Dedupe would drop an error that is the same as the last.
          Sentry.captureEvent({ message: message + visit });
          await Sentry.flush(${PATIENCE});
          Promise.reject(new Error(message));
          await new Promise((resolve) => setTimeout(resolve, 20));
        }
      }`,
    );
    const failed = () => [
      ...new Set(
        payloads(shop, 'session').flatMap(({ status, did }) => (status === 'unhandled' ? did : [])),
      ),
    ];
    await vi.waitUntil(() => failed().length >= 8, { timeout: PATIENCE });
    expect(failed().sort()).toEqual(Array.from({ length: 8 }, (_, visit) => `Broken${visit}`));
  });
});

test("React's component stack is a linked exception with frames", async () => {
  const app = await bundle(
    `import { createRoot } from 'react-dom/client';
    import { reactErrors } from 'causeline/frameworks';
    function Cart() { throw new Error('No items', { cause: 'offline' }); }
    function Shop({ title }) { return <main title={title}><Cart /></main>; }
    createRoot(document.body.appendChild(document.createElement('div')), reactErrors()).render(<Shop />);`,
  );
  const shop = await createShop(
    `init({ adapters: [sentry(Sentry, { dsn })] }); import('/react.js');`,
    {
      'react.js': app,
    },
  );
  const [{ event, links }] = await shop.settled(await shop.open());

  const inBundle = { filename: `${shop.url}/react.js`, lineno: expect.any(Number) };
  const [components] = event.exception.values;
  expect(components).toMatchObject({
    type: 'React ErrorBoundary Error',
    mechanism: { source: 'componentStack', parent_id: 0 },
    stacktrace: {
      frames: [
        { function: 'Shop', ...inBundle },
        { function: 'main' },
        { function: 'Cart', ...inBundle },
      ],
    },
  });
  expect([topOf(event).function, links.map(({ message }) => message)]).toEqual([
    'Cart',
    ['No items', 'offline'],
  ]);
});

test('an error that an earlier visit has stored starts no recording of this one', async () => {
  const shop = await createShop(`
    const replay = Sentry.replayIntegration({ useCompression: false, minReplayDuration: 0 });
    const options = { dsn, integrations: [replay], replaysOnErrorSampleRate: 1 };
    init({ adapters: [sentry(Sentry.init(options))] });`);
  shop.mock.actOut({ status: 503 });
  const first = await shop.open();
  await first.evaluate("capture(new Error('Stored')); flush(100)");
  await first.close();

  shop.mock.actOut('ok');
  const later = await shop.open();
  expect((await shop.settled(later)).map(titles)).toEqual([['Error: Stored']]);
  const mode = () =>
    later.evaluate(
      'new Promise((done) => setTimeout(done, 200)).then(() => replay.getRecordingMode())',
    );
  expect(await mode()).toBe('buffer');

  await later.evaluate("capture(new Error('Fresh')); flush()");
  await vi.waitUntil(async () => (await mode()) === 'session', { timeout: PATIENCE });
});
