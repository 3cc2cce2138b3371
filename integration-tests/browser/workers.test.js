import { expect, test } from 'vitest';
import { INIT, PATIENCE, titles, useShop } from './shop.js';

const createShop = useShop();

const worker = (script) => ({ 'worker.js': `importScripts('/library.js');${INIT}\n${script}` });

test('a rejection in a worker is one whole report, and no warning', async () => {
  const shop = await createShop(
    `${INIT}
     const worker = new Worker('/worker.js');
     const flushWorker = () => new Promise((resolve) => {
       worker.onmessage = ({ data }) => resolve(data);
       worker.postMessage('');
     });`,
    worker(`Promise.reject(new Error('resize failed', { cause: new RangeError('too wide') }));
      onmessage = () => flush(${PATIENCE}).then(postMessage);`),
  );
  const page = await shop.open();

  const reports = await shop.settled(page);
  expect(await page.evaluate('flushWorker()')).toBe(true);
  expect(reports.map(titles)).toEqual([['Error: resize failed', 'RangeError: too wide']]);
  expect(reports[0].rootCause.frames[0]).toMatchObject({ file: `${shop.url}/worker.js`, line: 2 });
  expect(page.logged).toEqual([]);
});

test("a worker's uncaught error, which the browser repeats to the page, is one report", async () => {
  const shop = await createShop(
    `${INIT}
     new Worker('/worker.js').onerror = () => void new Worker('/plain.js');`,
    {
      ...worker(`throw new Error('resize failed', { cause: new RangeError('too wide') });`),
      'plain.js': '\n  throw new TypeError("no pixels");',
    },
  );
  const page = await shop.open();

  // The page decides on the second worker's error after the first one's.
  await shop.mock.waitFor(({ rootCause }) => rootCause.type === 'TypeError', PATIENCE);
  const reports = await shop.settled(page, 2);
  expect(reports.map(titles).sort()).toEqual([
    ['Error: resize failed', 'RangeError: too wide'],
    ['TypeError: no pixels'],
  ]);
  expect(reports.find(({ links }) => links.length === 1).rootCause.frames).toMatchObject([
    { file: `${shop.url}/plain.js`, line: 2 },
  ]);
});

test('a rejection in a service worker is one report', async () => {
  const shop = await createShop(
    `navigator.serviceWorker.register('/worker.js');`,
    worker(`oninstall = () => void Promise.reject(new Error('cache failed', { cause: 507 }));`),
  );

  const reports = await shop.settled(await shop.open());
  expect(reports.map(titles)).toEqual([['Error: cache failed', 'number: 507']]);
});
