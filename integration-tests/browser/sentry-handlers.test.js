import { describe, expect, test } from 'vitest';
import { bundle } from '../support/site.js';
import { PATIENCE, titles, useShop } from './shop.js';

const createShop = useShop();

const OPTIONS = "ignore: ['ignored']";
const FORMS = {
  'sentry(Sentry, options)': `init({ adapters: [sentry(Sentry, { dsn })], ${OPTIONS} });`,
  'sentry(Sentry) after Sentry.init': `Sentry.init({ dsn }); init({ adapters: [sentry(Sentry)], ${OPTIONS} });`,
  'sentry(Sentry) before Sentry.init': `init({ adapters: [sentry(Sentry)], ${OPTIONS} }); Sentry.init({ dsn });`,
  'sentry(load, options)': `init({ adapters: [sentry(async () => Sentry, { dsn })], ${OPTIONS} });`,
};

// Each way in which Sentry's wrappers and global handlers get to see an error.
const FAIL = `
  const fail = (where) => { throw new Error(where, { cause: new TypeError('password=hunter2') }); };
  function failEverywhere() {
    setTimeout(() => fail('timer'));
    requestAnimationFrame(() => fail('frame'));
    queueMicrotask(() => fail('microtask'));
    Promise.resolve().then(() => fail('rejection'));
    document.body.addEventListener('click', () => fail('listener'));
    document.body.click();
    const request = new XMLHttpRequest();
    request.onload = () => fail('request');
    request.open('GET', '/blank.html');
    request.send();
  }`;
const PLACES = ['frame', 'listener', 'microtask', 'rejection', 'request', 'timer'];

describe.each(Object.keys(FORMS))('%s', (form) => {
  /** A first report loads a lazy SDK, so that its wrappers are in place. */
  async function openWarm(files) {
    const shop = await createShop(`${FORMS[form]}${FAIL} capture(new Error('first'));`, files);
    const page = await shop.open();
    await shop.settled(page);
    shop.mock.reset();
    return { shop, page };
  }

  test('an error arrives once, whole and masked, wherever it is thrown', async () => {
    const { shop, page } = await openWarm();
    await page.evaluate('failEverywhere()');

    const reports = await shop.settled(page, PLACES.length);
    expect(reports.map(({ links }) => links[0].message).sort()).toEqual(PLACES);
    for (const report of reports) {
      expect(report).toMatchObject({ handled: false, rootCause: { type: 'TypeError' } });
      expect(report.event.extra.occurrences).toBe(1);
    }
    expect(shop.mock.bodies.join()).not.toContain('hunter2');
    expect(page.uncaught.toSorted()).toEqual(PLACES);
  });

  test('values that are no errors arrive once, and ignored errors never', async () => {
    const { shop, page } = await openWarm({ 'worker.js': 'throw new RangeError("in a worker")' });
    await page.evaluate(`
      for (const thrown of ['one', 'two', new Error('ignored')]) {
        document.body.addEventListener('click', () => { throw thrown; });
      }
      document.body.click();
      setTimeout(() => {
        for (const reason of [3, 4, new Error('ignored')]) Promise.reject(reason);
        new Worker('/worker.js');
      });`);

    await shop.mock.waitFor(({ rootCause }) => rootCause.message.includes('worker'), PATIENCE);
    const messages = (await shop.settled(page, 5)).map(({ rootCause }) => rootCause.message);
    expect(messages.map((message) => message.split(' ').at(-1)).sort()).toEqual([
      '3',
      '4',
      'one',
      'two',
      'worker',
    ]);
  });

  test('an error that the app gives to Sentry and then throws arrives once', async () => {
    const { shop, page } = await openWarm();
    await page.evaluate(`
      const error = new Error('twice', { cause: 'no rows' });
      Sentry.captureException(error);
      reportError(error);`);

    expect((await shop.settled(page)).map(titles)).toEqual([['Error: twice', 'string: no rows']]);
  });
});

test('a lazy SDK is a chunk that is fetched on the first report', async () => {
  const shop = await createShop(`init({ adapters: [sentry(() => import('/sdk.js'), { dsn })] });`, {
    'sdk.js': await bundle(`export * from '@sentry/browser';`),
  });
  const page = await shop.open();
  const fetched = () => page.evaluate(`performance.getEntriesByName('${shop.url}/sdk.js').length`);
  expect(await fetched()).toBe(0);
  await page.evaluate(`reportError(new Error('late', { cause: 'no rows' }))`);

  expect((await shop.settled(page)).map(titles)).toEqual([['Error: late', 'string: no rows']]);
  expect(await fetched()).toBe(1);
});

test('sentryIntegration alone makes what Sentry catches whole and masked', async () => {
  const shop = await createShop(`${FAIL}
    Sentry.init({ dsn, integrations: [sentryIntegration()] });
    setTimeout(() => fail('timer'));`);

  const reports = await shop.settled(await shop.open());
  expect(reports).toMatchObject([
    { handled: false, links: [{ message: 'timer' }, { type: 'TypeError' }] },
  ]);
  expect(reports[0].event.exception.values.map(({ mechanism }) => mechanism.type)).toEqual([
    'chained',
    'auto.browser.browserapierrors.setTimeout',
  ]);
  expect(shop.mock.bodies.join()).not.toContain('hunter2');
});

test("the scope, the page's address and breadcrumbs come along, masked", async () => {
  const shop = await createShop(`${FORMS['sentry(Sentry, options)']}
    Sentry.setUser({ id: 'u7' });
    console.error('Bearer abcdef0123456789');
    throw new Error('checkout failed');`);

  const [{ event }] = await shop.settled(await shop.open('/?access_token=hunter2'));
  expect(event.user.id).toBe('u7');
  expect(event.request.url).toContain(`${shop.url}/?access_token=`);
  expect(event.breadcrumbs).toMatchObject([{ category: 'console' }]);
  expect(shop.mock.bodies.join()).not.toMatch(/hunter2|abcdef0123456789/);
});
