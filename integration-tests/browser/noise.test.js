import { expect, test } from 'vitest';
import { titles, useShop } from './shop.js';

const createShop = useShop();

const SET_UPS = {
  'Sentry.init called for the app': (options) =>
    `init({ adapters: [sentry(Sentry, { dsn })], ${options} });`,
  'Sentry.init called by the app': (options) =>
    `Sentry.init({ dsn }); init({ adapters: [sentry(Sentry)], ${options} });`,
};

// An extension's error has frames with such an address.
const NOISE = `
  function extension(cause) {
    const error = new Error('wallet', cause && { cause });
    return Object.assign(error, { stack: error.stack.replaceAll(location.origin, 'moz-extension://abc') });
  }
  const fromExtension = (cause) => Promise.resolve(cause).then(extension).then(reportError);
  const resizeForEver = () => new Promise((resolve) => {
    const observer = new ResizeObserver(() => (document.body.style.height = document.body.offsetHeight + 1 + 'px'));
    addEventListener('error', () => resolve(observer.disconnect()), { once: true });
    observer.observe(document.body);
  });`;

test.each(Object.keys(SET_UPS))('noise is counted, not sent, with %s', async (name) => {
  const shop = await createShop(`${SET_UPS[name]('')}${NOISE}`);
  const page = await shop.open();
  await page.evaluate('resizeForEver()');
  for (let round = 0; round < 3; round++) await page.evaluate('void fromExtension()');
  await page.evaluate('capture(new Error("marker"))');

  const reports = await shop.settled(page);
  expect(reports.map(titles)).toEqual([['Error: marker']]);
  expect(reports[0].data.dropped).toEqual({ resizeObserver: 1, extension: 3 });
  expect(page.uncaught.filter((message) => message === 'wallet')).toHaveLength(3);
});

test('keepNoise reports both kinds', async () => {
  // Sentry has a filter of its own for the ResizeObserver notice.
  const shop = await createShop(`${NOISE}
    const integrations = [Sentry.eventFiltersIntegration({ disableErrorDefaults: true })];
    init({ adapters: [sentry(Sentry, { dsn, integrations })], keepNoise: true });`);
  const page = await shop.open();
  await page.evaluate('resizeForEver()');
  await page.evaluate('void fromExtension()');

  expect((await shop.settled(page, 2)).flatMap(titles).sort()).toEqual([
    'Error: ResizeObserver loop completed with undelivered notifications.',
    'Error: wallet',
  ]);
});

test("an extension's error that the app's error caused is no noise", async () => {
  const shop = await createShop(`${SET_UPS['Sentry.init called for the app']('')}${NOISE}
    fromExtension(new TypeError('no cart'));`);

  const reports = await shop.settled(await shop.open());
  expect(reports.map(titles)).toEqual([['Error: wallet', 'TypeError: no cart']]);
});
