import { afterAll, beforeAll, expect, test } from 'vitest';
import { closing } from '../../../support/app.js';
import { launchChromium } from '../../../support/chromium.js';
import { bundle, serveSite } from '../../../support/site.js';
import { startReceiver } from '../../receiver.js';
import { faultsOf } from './compare.js';
import { seeds } from '../../../support/seeds.js';
import { generate } from './generate.js';

const PAGE = `<!doctype html><link rel="icon" href="data:,"><body>
  <script src="/sentry.js"></script><script src="/causeline.js"></script>
  <script src="/setup.js"></script><script type="module" src="/app.js"></script>`;

const PRELUDE = `
  const load = (src) => new Promise((onload) => document.body.append(Object.assign(document.createElement('script'), { src, onload })));
  async function inWorker(url) {
    const worker = new Worker(url);
    Sentry.getClient().getIntegrationByName('WebWorker')?.addWorker(worker);
    await new Promise((done) => worker.addEventListener('message', ({ data }) => data === 'done' && done()));
  }
`;

const SCRIPTS = {
  'throws.js': "throw new Error('Script ' + document.currentScript.src.split('?')[1]);",
  'throws-later.js': `{
    const n = document.currentScript.src.split('?')[1];
    setTimeout(function advert() { throw new Error('Advert ' + n); });
  }`,
  'worker.js': `importScripts('/sentry.js');
    Sentry.registerWebWorker({ self });
    const error = new Error('In worker ' + location.search, { cause: new TypeError('Below') });
    setTimeout(() => postMessage('done'), 50);
    if (location.search.includes('reject')) Promise.reject(error);
    else throw error;`,
};

let browser;
let libraries;
beforeAll(async () => {
  const script = (source) => bundle(source, { format: 'iife' });
  browser = await launchChromium();
  libraries = {
    'sentry.js': await script("import * as all from '@sentry/browser'; globalThis.Sentry = all;"),
    'causeline.js': await script(`import * as causeline from 'causeline';
      import * as adapter from 'causeline/sentry';
      Object.assign(globalThis, { causeline }, adapter);`),
  };
});
afterAll(() => browser.close());

test.each(seeds(3))('page %i sends all that it sends with the SDK alone', async (seed) => {
  const app = generate('page', seed);
  const cdn = await serveSite(SCRIPTS);

  async function runAs(form) {
    const receiver = closing(await startReceiver());
    const url = await serveSite({
      ...SCRIPTS,
      ...libraries,
      'index.html': PAGE,
      'setup.js': `{ const dsn = '${receiver.dsn}', makeTransport = Sentry.makeFetchTransport;
        globalThis.cdn = '${cdn}';
        ${app.setUp(form)} }`,
      'app.js': `${PRELUDE}${app.source}\nglobalThis.isDone = true;`,
    });
    const context = closing(await browser.newContext());
    const page = await context.newPage();
    await page.goto(url);
    await page.waitForFunction('globalThis.isDone', null, { polling: 50, timeout: 60_000 });
    const unfiltered = await page.evaluate('globalThis.unfiltered');
    await context.close();
    return { ...receiver, unfiltered };
  }
  const [plain, ours] = await Promise.all(['plain', app.form].map(runAs));

  expect(plain.items).not.toEqual([]);
  expect(faultsOf(app, plain, ours), [app.form, ...app.settings].join('\n')).toEqual([]);
});
