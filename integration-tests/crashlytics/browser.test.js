import { mockCrashlytics } from 'causeline/testing';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { closing } from '../support/app.js';
import { launchChromium } from '../support/chromium.js';
import { bundle, serveSite } from '../support/site.js';

// One minified bundle serves every test, as a page's script and as a worker's.
const SOURCE = `
  import { capture, flush, init } from 'causeline';
  import { crashlytics } from 'causeline/crashlytics';
  import { initializeApp } from 'firebase/app';
  import * as sdk from 'firebase/crashlytics';

  function charge() {
    throw Object.assign(new TypeError('No card on file'), { code: 'E_CARD' });
  }
  function pay() {
    try {
      charge();
    } catch (cause) {
      throw new Error('Could not pay', { cause });
    }
  }
  function start({ firebaseOptions, form, ...options }) {
    const app = initializeApp(firebaseOptions);
    const instance = form === 'instance' ? sdk.getCrashlytics(app, options) : undefined;
    const causeline = init({
      adapters: [crashlytics(sdk, instance ? { instance } : { app, ...options })],
      flushTimeout: 60000,
      onInternalError: ({ message }) => warnings.push(message),
    });
    Object.assign(globalThis, { causeline, instance });
  }
  Object.assign(globalThis, { capture, flush, pay, sdk, start, warnings: [] });`;

let browser;
let script;
beforeAll(async () => {
  [browser, script] = await Promise.all([launchChromium(), bundle(SOURCE, { minify: true })]);
});
afterAll(() => browser.close());

async function open() {
  const mock = closing(await mockCrashlytics({ loopback: true }));
  const context = closing(await browser.newContext());
  const answers = [];
  async function forward(route) {
    const { hostname, pathname } = new URL(route.request().url());
    const response = await route.fetch({ url: mock.url + pathname });
    answers.push(`${hostname} ${response.status()}`);
    await route.fulfill({ response });
  }
  // A request may be under way when its test ends, and the mock and the page close.
  await context.route(mock.googleHosts, (route) =>
    forward(route).catch(() => route.abort().catch(() => {})),
  );
  const page = await context.newPage();
  await page.goto(await serveSite({ 'app.js': script }));
  const settings = { firebaseOptions: mock.firebaseOptions, endpointUrl: mock.url };
  const start = (more) =>
    page.evaluate((given) => globalThis.start(given), { ...settings, ...more });
  return { mock, page, answers, settings, start };
}

/** Throws in a timer and rejects a promise, and waits until the page has seen both. */
function failTwice(page) {
  return page.evaluate(async () => {
    const next = (type) => new Promise((done) => addEventListener(type, done, { once: true }));
    setTimeout(pay);
    await next('error');
    void Promise.resolve().then(pay);
    await next('unhandledrejection');
  });
}

test('a minified chain arrives with the exact position of each throw', async () => {
  const { mock, page, answers, start } = await open();
  await start();
  await page.evaluate(() => void setTimeout(pay));
  const [{ links, handled, attributes }] = await mock.waitFor(1, 60_000);

  const lines = script.split('\n');
  const codeAt = ({ frames: [{ line, column }] }) => lines[line - 1].slice(column - 1);
  expect(codeAt(links[0]).slice(0, 25)).toBe('new Error("Could not pay"');
  expect(codeAt(links[1]).slice(0, 32)).toBe('new TypeError("No card on file")');
  expect(links[1].data).toEqual({ code: 'E_CARD' });
  expect(handled).toBe(false);
  expect(attributes).toHaveProperty(['session.id']);
  await expect
    .poll(() => answers.toSorted(), { timeout: 60_000 })
    .toEqual(['firebaseinstallations.googleapis.com 200', 'firebasetelemetry.googleapis.com 200']);
});

test.each(['app', 'instance'])("given the %s, the SDK's handlers double nothing", async (form) => {
  const { mock, page, start } = await open();
  await start({ form });
  await failTwice(page);
  await page.evaluate(() => flush());

  expect(mock.reports.map(({ rootCause }) => rootCause.message)).toEqual([
    'No card on file',
    'No card on file',
  ]);
  expect(await page.evaluate(() => warnings)).toEqual([]);
});

test("the app's own recordError still works, and so do the SDK's handlers after close", async () => {
  const { mock, page, start } = await open();
  await start({ form: 'instance' });
  await page.evaluate(() => sdk.recordError(instance, new Error('By hand')));
  await page.evaluate(() => causeline.close());
  await failTwice(page);

  const reports = await mock.waitFor(3, 60_000);
  expect(reports.map(({ rootCause }) => rootCause.message)).toEqual([
    'By hand',
    'Could not pay',
    'Could not pay',
  ]);
});

test('a report made offline waits for the network, then goes to Google', async () => {
  const { mock, page, answers, start } = await open();
  await start({ endpointUrl: undefined });
  const setOnline = (value) =>
    Object.defineProperty(navigator, 'onLine', { value, configurable: true });
  await page.evaluate(setOnline, false);
  const id = await page.evaluate(() => capture(new Error('Offline')));

  expect(await page.evaluate(() => flush(50))).toBe(false);
  expect(mock.reports).toEqual([]);
  await page.evaluate(setOnline, true);
  expect(await page.evaluate(() => flush())).toBe(true);
  expect(mock.reports).toMatchObject([{ id }]);
  expect(answers).toContain('clienttelemetry.googleapis.com 200');
});

test('in a worker, where the SDK cannot send, it says so once and prints', async () => {
  const { mock, page, settings } = await open();
  const [worker] = await Promise.all([
    page.waitForEvent('worker'),
    page.evaluate(async () => {
      const source = `import '${location.origin}/app.js'; postMessage('ready');`;
      const address = URL.createObjectURL(new Blob([source], { type: 'text/javascript' }));
      globalThis.worker = new Worker(address, { type: 'module' });
      await new Promise((resolve) => (globalThis.worker.onmessage = resolve));
    }),
  ]);
  const outcome = await worker.evaluate(async (given) => {
    const printed = [];
    console.error = (text) => printed.push(text.split('\n')[0]);
    start(given);
    capture(new Error('One'));
    capture(new TypeError('Two'));
    await flush();
    return { printed, warnings };
  }, settings);

  expect(outcome).toEqual({
    printed: ['Error: One', 'TypeError: Two'],
    warnings: [expect.stringContaining('without sessionStorage')],
  });
  expect(mock.bodies).toEqual([]);
});
