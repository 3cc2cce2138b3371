import { expect, test } from 'vitest';
import { ENGINE } from '../support/engine.js';
import { INIT, PATIENCE, useShop } from './shop.js';

const createShop = useShop({
  ignoreDefaultArgs: ['--disable-back-forward-cache'],
  args: ['--enable-bfcache'],
});

/** Firefox looks for locks before `pagehide`, which is when a page lets go of them. */
const LOOKS_EARLY = ENGINE === 'firefox';

/**
 * A page whose first report fails, which then visits `next` and comes back. The pages drive
 * themselves, since Playwright loses track of one that is restored.
 */
async function leaveAndComeBack(next) {
  const shop = await createShop(
    `let isDown = true;
     const transport = (options) => Sentry.makeFetchTransport(options, (...request) =>
       isDown ? Promise.reject(new TypeError('Failed to fetch')) : fetch(...request));
     init({ adapters: [sentry(Sentry, { dsn, transport })] });
     capture(new Error('before leaving'));
     const leave = setInterval(async () => {
       if (document.readyState !== 'complete' || !localStorage.length) return;
       clearInterval(leave);
       location.href = '/next.html';
     }, 20);
     addEventListener('pageshow', async ({ persisted }) => {
       if (!persisted) return;
       isDown = false;
       await flush(${PATIENCE});
       capture(new Error('restored'));
     });`,
    {
      'next.html': `<script src="/library.js"></script><script type="module">${next}; history.back();</script>`,
    },
  );
  await shop.open();
  await shop.mock.waitFor(({ rootCause }) => rootCause.message === 'restored', PATIENCE);
  return shop.mock.reports.map(({ rootCause }) => rootCause.message);
}

test.skipIf(LOOKS_EARLY)(
  'a page with a stored report enters the back/forward cache, and sends it on its return',
  async () => {
    expect(await leaveAndComeBack('')).toEqual(['before leaving', 'restored']);
  },
);

test.skipIf(LOOKS_EARLY)(
  'a page that returns does not resend what the page in between has sent',
  async () => {
    const sendBacklog = `${INIT} await flush(${PATIENCE}); if (localStorage.length) throw 'unsent'`;
    expect(await leaveAndComeBack(sendBacklog)).toEqual(['before leaving', 'restored']);
  },
);

test.skipIf(LOOKS_EARLY)(
  'a page that leaves before its lock is granted stays in the cache',
  async () => {
    // The next page is what frees the lock, so the grant comes while this one is frozen.
    const shop = await createShop(
      `const request = navigator.locks.request.bind(navigator.locks);
     navigator.locks.request = (_, { signal }, hold) => request('busy', { signal }, hold);
     addEventListener('pageshow', async ({ persisted }) => {
       if (sessionStorage.hasLeft) {
         Sentry.init({ dsn });
         return Sentry.captureException(new Error(persisted ? 'restored' : 'loaded again'));
       }
       init({ adapters: [{ name: 'down', send: () => 'retry' }] });
       capture(new Error('before leaving'));
       sessionStorage.hasLeft = true;
       setTimeout(() => (location.href = '/next.html'), 100);
     });`,
      {
        'next.html': `<script type="module">
        new BroadcastChannel('busy').postMessage('free');
        await navigator.locks.request('busy', () => {});
        history.back();
      </script>`,
      },
    );
    const holder = await shop.open('/blank.html');
    await holder.evaluate(`new Promise((held) => navigator.locks.request('busy', () => {
    held();
    return new Promise((free) => ((globalThis.channel = new BroadcastChannel('busy')).onmessage = free));
  }))`);
    await shop.open();
    const [{ rootCause }] = await shop.mock.waitFor(1, PATIENCE).then(() => shop.mock.reports);
    expect(rootCause.message).toBe('restored');
  },
);

test('a page whose reports have all arrived enters the cache', async () => {
  const shop = await createShop(
    `${INIT}
     addEventListener('pageshow', async ({ persisted }) => {
       if (sessionStorage.hasLeft) return capture(new Error(persisted ? 'restored' : 'loaded again'));
       reportError(new Error('before leaving'));
       await flush(${PATIENCE});
       while ((await navigator.locks.query()).held.length > 0) await new Promise((go) => setTimeout(go, 50));
       sessionStorage.hasLeft = true;
       location.href = '/next.html';
     });`,
    { 'next.html': '<script>onload = () => setTimeout(() => history.back());</script>' },
  );
  await shop.open();

  const reports = await shop.mock.waitFor(2, PATIENCE);
  expect(reports.map(({ rootCause }) => rootCause.message)).toEqual(['before leaving', 'restored']);
});
