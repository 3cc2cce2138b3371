import { basename } from 'node:path';
import { expect, test } from 'vitest';
import { buildPage, sampleOf } from '../../bench/bundles.js';
import { LISTEN, PATIENCE, titles, useShop } from './shop.js';

const createShop = useShop();

const LAZY_INIT = sampleOf('hosts/browser.md', 'Loading after the first paint');

/**
 * A site whose reporting Vite has split off. `script` runs straight after `lazyInit`, and `answer`
 * is given the chunk each time that it is asked for.
 */
function createLazyShop(script, answer = (chunk) => chunk, files = {}) {
  return createShop('', async (dsn) => {
    const scripts = await buildPage({
      'main.tsx': `import { capture } from 'causeline'; ${LAZY_INIT} ${script}`,
      'reporting.ts': `
        import * as Sentry from '@sentry/browser';
        import { init } from 'causeline';
        import { sentry } from 'causeline/sentry';
        ${files['shared.ts'] ? "import './shared.js';" : ''}
        const client = Sentry.init({ dsn: '${dsn}' });
        Sentry.getCurrentScope().setTransactionName(location.pathname);
        const { flush } = init({ adapters: [sentry(client)], rateLimit: false });
        Object.assign(globalThis, { Sentry: { flush: Sentry.flush }, flush });`,
      ...files,
    });
    const served = scripts.map(({ fileName, code }) => [
      fileName,
      basename(fileName).startsWith('reporting') ? () => answer(code) : code,
    ]);
    return {
      ...Object.fromEntries(served),
      'index.html': `<!doctype html><link rel="icon" href="data:,"><script>${LISTEN}</script>
        <script type="module" src="/${scripts.find(({ isEntry }) => isEntry).fileName}"></script>`,
    };
  });
}

test('an entry that throws as it loads is reported, whatever it has imported for the first paint', async () => {
  const shop = await createLazyShop(
    `import { TraceableError, flush, setUser, trace, withScope } from 'causeline';
     import { angularErrors, reactErrors, vueErrors } from 'causeline/frameworks';
     globalThis.used = [capture, flush, trace, withScope, angularErrors, reactErrors, vueErrors];
     setUser({ id: 'u7' });
     throw new TraceableError('No shop', { cause: new RangeError('no config') });`,
  );
  const reports = await shop.settled(await shop.open(), 1);

  expect(reports.map(titles)).toEqual([['TraceableError: No shop', 'RangeError: no config']]);
  expect(reports[0].event.user.id).toBe('u7');
});

test('what comes before the chunk arrives once, with its own time and page', async () => {
  let release;
  const released = new Promise((resolve) => (release = resolve));
  const shop = await createLazyShop(
    `onload = () => setTimeout(() => {
       history.pushState(null, '', '/checkout?token=hunter2');
       Promise.reject(new RangeError('rejected'));
       reportError(new Error('thrown', { cause: new TypeError('root') }));
       capture(new Error('captured'));
     });
     addEventListener('unhandledrejection', () => history.pushState(null, '', '/thanks'));`,
    (chunk) => released.then(() => chunk),
  );
  const page = await shop.open();
  await page.waitForFunction("location.pathname === '/thanks'");
  const loaded = await page.evaluate('new Promise((end) => setTimeout(() => end(Date.now()), 5))');
  release();
  await shop.mock.waitFor(3, PATIENCE);
  await page.evaluate('reportError(new Error("later"))');

  const seen = (await shop.settled(page, 4)).map((report) => [
    titles(report).join(' < '),
    report.handled,
    report.event.timestamp * 1000 < loaded,
    report.event.request.url.replace(shop.url, ''),
    report.event.transaction,
  ]);
  const early = [true, '/checkout?token=[redacted]', '/checkout'];
  expect(seen.sort()).toEqual([
    ['Error: captured', true, ...early],
    ['Error: later', false, false, '/thanks', '/thanks'],
    ['Error: thrown < TypeError: root', false, ...early],
    ['RangeError: rejected', false, ...early],
  ]);
});

test('a page with no error loads the rest when it is idle', async () => {
  const shop = await createLazyShop('');
  const page = await shop.open();
  await page.waitForFunction('globalThis.flush');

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

// Vite preloads a chunk that shares another with some other part of the app.
const PRELOADED = {
  'shared.ts': 'globalThis.isShared = true;',
  'cart.ts': "import './shared.js'; export const items = [];",
};

test.each([
  ['a 503', 503, {}],
  ['a broken connection', 'reset', {}],
  ['a 503 as it is preloaded', 503, PRELOADED],
])(
  'a chunk that meets %s is tried again, and its failure is no report',
  async (_, failure, files) => {
    let isDown = true;
    const shop = await createLazyShop(
      `${files['cart.ts'] ? "onclick = () => import('./cart.js');" : ''}
     const { warn } = console;
     console.warn = (...parts) => (globalThis.hasFailed = true) && warn(...parts);
     reportError(new Error('early'));`,
      (chunk) => (isDown ? failure : chunk),
      files,
    );
    const page = await shop.open();
    await page.waitForFunction('globalThis.hasFailed');
    isDown = false;

    expect((await shop.settled(page)).map(titles)).toEqual([['Error: early']]);
    expect(page.logged.filter((line) => line.startsWith('Causeline'))).toEqual([
      expect.stringContaining('will try again'),
    ]);
  },
);
