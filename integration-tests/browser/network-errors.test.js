import { transformSync } from 'esbuild';
import { expect, test } from 'vitest';
import { sampleOf } from '../../bench/bundles.js';
import { INIT, titles, useShop } from './shop.js';

const createShop = useShop();

test("a link scanner's rejection is counted, not sent", async () => {
  const shop = await createShop(`${INIT}
    Promise.reject('Object Not Found Matching Id:3, MethodName:update, ParamCount:4');
    addEventListener('unhandledrejection', () => setTimeout(() => capture(new Error('marker'))));`);

  const reports = await shop.settled(await shop.open());
  expect(reports.map(titles)).toEqual([['Error: marker']]);
  expect(reports[0].data.dropped).toEqual({ linkScanner: 1 });
});

test("the manual's options group stale chunks, and drop only aborted and offline requests", async () => {
  const manual = sampleOf('hosts/browser.md', 'Stale chunks and failed requests');
  const sample = transformSync(manual.replace(/^import .*|^export /gm, ''), { loader: 'ts' }).code;
  const shop = await createShop(
    `
    const reports = [];
    let isOnline = true;
    Object.defineProperty(navigator, 'onLine', { get: () => isOnline });
    const adapters = [{ name: 'page', send: (report) => void reports.push(report) }];
    ${sample}
    const run = (text) => void document.body.append(Object.assign(document.createElement('script'), { text }));`,
    { down: () => 'reset', slow: () => new Promise(() => {}) },
  );
  const page = await shop.open();
  async function fail(code) {
    const failed = "new Promise((end) => addEventListener('unhandledrejection', () => end()))";
    await page.evaluate(`Promise.all([${failed}, run(${JSON.stringify(code)})])`);
  }

  await fail("import('/Cart-CqXwLmPa.js')");
  await fail("import('/Checkout-Bk29xZ1e.js')");
  await fail("fetch('/', { signal: AbortSignal.abort() })");
  await fail(
    "{ const leaving = new AbortController(); request('/slow', leaving.signal); leaving.abort(); }",
  );
  await fail("request('/slow', AbortSignal.timeout(50))");
  await fail("fetch('/down')");
  await page.evaluate('isOnline = false');
  await fail("fetch('/down')");

  const reports = await page.evaluate('flush().then(() => reports)');
  expect(reports.map(({ links, fingerprint }) => fingerprint?.[0] ?? links[0].type)).toEqual([
    'stale-chunk',
    'stale-chunk',
    'TimeoutError',
    'TypeError',
  ]);
});
