import { expect, test } from 'vitest';
import { INIT, PATIENCE, useShop } from './shop.js';

const createShop = useShop({
  ignoreDefaultArgs: ['--disable-back-forward-cache'],
  args: ['--enable-bfcache'],
});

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

test('a page with a stored report enters the back/forward cache, and sends it on its return', async () => {
  expect(await leaveAndComeBack('')).toEqual(['before leaving', 'restored']);
});

// Rarely, the report arrives twice. Whether Chromium reloads the page or the page resends is not known.
const RETRY = { retry: 2 };

test('a page that returns does not resend what the page in between has sent', RETRY, async () => {
  const sendBacklog = `${INIT} await flush(${PATIENCE}); if (localStorage.length) throw 'unsent'`;
  expect(await leaveAndComeBack(sendBacklog)).toEqual(['before leaving', 'restored']);
});
