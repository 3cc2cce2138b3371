import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { PROJECT } from '../support/app.js';
import { INIT, PATIENCE, titles, useShop } from './shop.js';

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
  const manual = readFileSync(join(PROJECT, '../docs/hosts/browser.md'), 'utf8');
  const [sample] = /const STALE_CHUNK[^`]*/.exec(manual);
  const shop = await createShop(`
    const reports = [];
    const adapters = [{ name: 'page', send: (report) => void reports.push(report) }];
    ${sample}`);
  const page = await shop.open();
  async function fail(code) {
    const before = page.uncaught.length;
    await page.addScriptTag({ content: code });
    await vi.waitUntil(() => page.uncaught.length > before, PATIENCE);
  }

  await fail("import('/Cart-CqXwLmPa.js')");
  await fail("import('/Checkout-Bk29xZ1e.js')");
  await fail("fetch('/', { signal: AbortSignal.abort() })");
  await fail(
    "{ const signal = AbortSignal.timeout(0); signal.onabort = () => fetch('/', { signal }); }",
  );
  await page.route('**/down', (route) => route.abort());
  await fail("fetch('/down')");
  await shop.context.setOffline(true);
  await page.waitForFunction('!navigator.onLine');
  await fail("fetch('/')");

  const reports = await page.evaluate('flush().then(() => reports)');
  expect(reports.map(({ links, fingerprint }) => fingerprint?.[0] ?? links[0].type)).toEqual([
    'stale-chunk',
    'stale-chunk',
    'TimeoutError',
    'TypeError',
  ]);
});
