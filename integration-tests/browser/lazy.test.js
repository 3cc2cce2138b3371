import { basename } from 'node:path';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { expect, test } from 'vitest';
import { PROJECT, createApp } from '../support/app.js';
import { PATIENCE, titles, useShop } from './shop.js';

const createShop = useShop();

const PAGE =
  '<!doctype html><link rel="icon" href="data:,"><script type="module" src="/main.js"></script>';
const CHUNK = '**/reporting.js*';

/** A site whose bundler has split the reporting off. `script` runs straight after `lazyInit`. */
async function createLazyShop(script) {
  let chunks;
  const shop = await createShop('', async (dsn) => {
    const { folder } = createApp({
      'main.js': `
        import { lazyInit } from 'causeline/lazy';
        lazyInit(() => import('./reporting.js'));
        ${script}`,
      'reporting.js': `
        import * as Sentry from '@sentry/browser';
        import { flush, init } from 'causeline';
        import { sentry } from 'causeline/sentry';
        init({ adapters: [sentry(Sentry, { dsn: '${dsn}' })], rateLimit: false });
        Object.assign(globalThis, { Sentry, flush });`,
    });
    const { outputFiles } = await build({
      entryPoints: [`${folder}/main.js`],
      outdir: PROJECT,
      chunkNames: '[name]',
      bundle: true,
      splitting: true,
      minify: true,
      format: 'esm',
      write: false,
    });
    chunks = Object.fromEntries(outputFiles.map(({ path, text }) => [basename(path), text]));
    return { 'index.html': PAGE, ...chunks };
  });
  return { ...shop, chunks };
}

/** Keeps the chunk from arriving until the function that this returns is called. */
async function holdChunk({ context }) {
  let release;
  const released = new Promise((resolve) => (release = resolve));
  await context.route(CHUNK, (route) => released.then(() => route.continue()));
  return release;
}

test('what comes before the chunk arrives once, as unhandled and with its own time', async () => {
  const shop = await createLazyShop(`
    Promise.reject(new RangeError('rejected'));
    reportError(new Error('thrown', { cause: new TypeError('root') }));`);
  const release = await holdChunk(shop);
  const page = await shop.open();
  await expect.poll(() => page.uncaught, { timeout: PATIENCE }).toHaveLength(2);
  const released = await page.evaluate(
    'new Promise((end) => setTimeout(() => end(Date.now()), 5))',
  );
  release();
  await shop.mock.waitFor(2, PATIENCE);
  await page.evaluate('reportError(new Error("later"))');

  const reports = await shop.settled(page, 3);
  const seen = reports.map((report) => [
    titles(report).join(' < '),
    report.handled,
    report.event.timestamp * 1000 < released,
  ]);
  expect(seen.sort()).toEqual([
    ['Error: later', false, false],
    ['Error: thrown < TypeError: root', false, true],
    ['RangeError: rejected', false, true],
  ]);
});

test('a page with no error loads the rest when it is idle, and little before', async () => {
  const shop = await createLazyShop('');
  const page = await shop.open();
  await page.waitForFunction('globalThis.flush', undefined, { timeout: PATIENCE });

  const { 'reporting.js': _, ...first } = shop.chunks;
  expect(gzipSync(Object.values(first).join('')).length).toBeLessThan(1500);
  expect([await shop.settled(page, 0), page.logged]).toEqual([[], []]);
});

test('a flood before the chunk is kept in part, and the rest is counted', async () => {
  const shop = await createLazyShop(
    'for (let row = 0; row < 100; row++) reportError(new Error(`row ${row}`));',
  );
  const reports = await shop.settled(await shop.open(), 30);
  expect(reports).toHaveLength(30);
  expect(reports.flatMap(({ data }) => data.dropped ?? [])).toEqual([{ beforeInit: 70 }]);
});

test('a chunk that fails to load is tried again, and its failure is no report', async () => {
  const shop = await createLazyShop('reportError(new Error("early"));');
  await shop.context.route(CHUNK, (route) => route.abort(), { times: 2 });
  const page = await shop.open();

  expect((await shop.settled(page)).map(titles)).toEqual([['Error: early']]);
  expect(page.logged.filter((line) => line.startsWith('Causeline'))).toEqual([
    expect.stringContaining('will try again'),
  ]);
});
