import { describe, expect, test } from 'vitest';
import { ENGINE, IS_CHROMIUM } from '../support/engine.js';
import { INIT, PATIENCE, storedIn, titles, useShop } from './shop.js';

const createShop = useShop();

const until = (read) => expect.poll(read, { timeout: PATIENCE });
const idsOf = (reports) => reports.map(({ id }) => id).sort();
const RELEASED = `init({ adapters: [sentry(Sentry, { dsn, release: location.search.slice(1) })] });`;

test.each(['outage', 'hang', { status: 503 }])(
  'a capture outlasts a reload while the server acts out %j',
  async (behavior) => {
    const shop = await createShop(RELEASED);
    shop.mock.actOut(behavior);
    const page = await shop.open('/?1.0');
    const id = await page.evaluate(`
      Sentry.setUser({ id: 'u7' });
      capture(new Error('checkout failed', { cause: new Error('postgres://app:hunter2@db') }))`);
    await until(() => shop.mock.rejected.length).toBeGreaterThan(0);
    await page.goto(`${shop.url}/blank.html`);
    expect(await storedIn(page)).toEqual([expect.not.stringContaining('hunter2')]);

    shop.mock.actOut('ok');
    await page.goto(`${shop.url}/?2.0`);
    const [first] = shop.mock.rejected;
    // A retry of the first page's may outlive it, so the count is left to the next test.
    expect((await shop.settled(page)).at(-1)).toMatchObject({
      id,
      event: { release: '1.0', user: { id: 'u7' }, timestamp: first.event.timestamp },
    });
    expect(await storedIn(page)).toEqual([]);
  },
);

test('a reload hands an unsent capture to the next page, which sends it once', async () => {
  const shop = await createShop(INIT);
  shop.mock.actOut('hang', 1);
  const page = await shop.open();
  const id = await page.evaluate(`capture(new Error('checkout failed'))`);
  await until(() => shop.mock.rejected).toHaveLength(1);
  await page.reload();

  expect(idsOf(await shop.settled(page))).toEqual([id]);
});

test('an uncaught error is stored before the next listener runs', async () => {
  const shop = await createShop(`${INIT}
    addEventListener('error', () => (globalThis.items = localStorage.length));
    throw new Error('checkout failed');`);
  const page = await shop.open();

  await shop.settled(page);
  expect(await page.evaluate('[items, localStorage.length]')).toEqual([1, 0]);
});

test('a report that is refused for good is not kept', async () => {
  const shop = await createShop(INIT);
  shop.mock.actOut({ status: 413 });
  const page = await shop.open();

  expect(await page.evaluate(`reportError(new Error('huge')), flush(${PATIENCE})`)).toBe(true);
  expect(shop.mock.rejected).toHaveLength(1);
  expect(await storedIn(page)).toEqual([]);
});

test('coming online ends the wait for the next try', async () => {
  const shop = await createShop(`
    let tries = 0;
    init({ adapters: [{ name: 'flaky', send: () => (++tries === 1 ? 'retry' : 'delivered') }] });
    capture(new Error('checkout failed'));
    const before = tries;
    dispatchEvent(new Event('online'));
    const after = tries;`);

  expect(await (await shop.open()).evaluate('[before, after]')).toEqual([1, 2]);
});

describe('as the page closes', () => {
  const CAPTURE = `addEventListener('pagehide', () => capture(new Error('unsaved', { cause: 'draft' })));`;

  // Firefox often ends a tab before its last request has left, with the SDK alone too.
  test.skipIf(ENGINE === 'firefox').each([
    ['before', CAPTURE + INIT],
    ['after', INIT + CAPTURE],
  ])('a capture in a listener added %s init is one report', async (_, script) => {
    const shop = await createShop(script);
    const page = await shop.open();
    await page.close({ runBeforeUnload: true });

    const reports = await shop.mock.waitFor(1, PATIENCE);
    expect(reports.map(titles)).toEqual([['Error: unsaved', 'string: draft']]);
  });

  test.each(['pagehide', 'visibilitychange'])(
    'a capture on %s during an outage is sent by the next visit',
    async (type) => {
      const shop = await createShop(INIT + CAPTURE.replace('pagehide', type));
      shop.mock.actOut('hang', 1);
      await (await shop.open()).goto(`${shop.url}/blank.html`);
      await until(() => shop.mock.rejected).toHaveLength(1);

      expect(idsOf(await shop.settled(await shop.open()))).toEqual(idsOf(shop.mock.rejected));
    },
  );

  test('a capture whose SDK has not loaded is sent by the next visit', async () => {
    const shop = await createShop(`${CAPTURE}
      const load = () => (location.search ? new Promise(() => {}) : Sentry);
      init({ adapters: [sentry(load, { dsn })] });`);
    await (await shop.open('/?slow')).goto(`${shop.url}/blank.html`);

    const reports = await shop.settled(await shop.open());
    expect(reports.map(titles)).toEqual([['Error: unsaved', 'string: draft']]);
  });

  test('repeats that were only counted go out', async () => {
    const shop = await createShop(`${INIT}
      for (let round = 0; round < 100; round++) capture(new Error('again'));`);
    await (await shop.open()).goto(`${shop.url}/blank.html`);

    const total = () => shop.mock.reports.reduce((sum, { occurrences }) => sum + occurrences, 0);
    await until(total).toBe(100);
    expect(shop.mock.reports.length).toBeLessThan(20);
  });
});

describe('between tabs', () => {
  const FLOOD = `Array.from({ length: 30 }, (_, n) => capture(new Error('lost'), { fingerprint: 'f' + n }))`;

  /** Leaves 30 reports in the outbox, and no tab that owns them. */
  async function leaveBacklog(shop) {
    shop.mock.actOut({ status: 503 });
    const page = await shop.open();
    const ids = await page.evaluate(`${INIT}${FLOOD}`);
    await until(() => storedIn(page)).toHaveLength(30);
    // With the client off, no retry is on the wire when the server comes back.
    await page.evaluate('Sentry.getClient().getOptions().enabled = false; Sentry.flush()');
    await page.goto(`${shop.url}/blank.html`);
    shop.mock.actOut('ok');
    return ids.sort();
  }

  test('tabs that start at once share one backlog, and each report is sent by one', async () => {
    const shop = await createShop(
      `const start = new BroadcastChannel('start');
       const started = new Promise((resolve) => (start.onmessage = resolve)).then(() => { ${INIT} });`,
    );
    const ids = await leaveBacklog(shop);
    const tabs = await Promise.all([shop.open(), shop.open(), shop.open()]);
    await tabs[0].evaluate(`new BroadcastChannel('start').postMessage('')`);

    await Promise.all(tabs.map((tab) => tab.evaluate(`started.then(() => flush(${PATIENCE}))`)));
    expect(idsOf(shop.mock.reports)).toEqual(ids);
    await until(() => storedIn(tabs[0])).toEqual([]);
  });

  test.runIf(IS_CHROMIUM)(
    'a tab leaves alone what another is sending, and takes over when that one crashes',
    async () => {
      const shop = await createShop(INIT);
      shop.mock.actOut('hang', 1);
      const owner = await shop.open();
      await owner.evaluate(`reportError(new Error('checkout failed'))`);
      await until(() => shop.mock.rejected).toHaveLength(1);
      const other = await shop.open();
      await until(() => storedIn(other)).toHaveLength(1);
      expect(await other.evaluate(`flush(${PATIENCE})`)).toBe(true);
      expect(shop.mock.reports).toEqual([]);

      const devtools = await shop.context.newCDPSession(owner);
      devtools.send('Page.crash').catch(() => {});
      await until(() => other.evaluate('navigator.locks.query()')).toMatchObject({ held: [] });
      await other.reload();
      expect(idsOf(await shop.settled(other))).toEqual(idsOf(shop.mock.rejected));
    },
  );

  test('without Web Locks, as on plain HTTP, the backlog is still sent', async () => {
    const shop = await createShop('delete Navigator.prototype.locks;');
    const ids = await leaveBacklog(shop);
    const page = await shop.open();
    await page.evaluate(INIT);

    expect(idsOf(await shop.settled(page, 30))).toEqual(ids);
  });
});

describe('storage', () => {
  const BROKEN = {
    'may not be touched': `Object.defineProperty(window, 'localStorage', {
      get() { throw new DOMException('Access is denied', 'SecurityError'); } });`,
    'is full': `for (let size = 1 << 22; size; size >>= 1) {
      try { localStorage.setItem(size, 'x'.repeat(size)); } catch {} }`,
  };

  test.each(Object.keys(BROKEN))('that %s gives one warning, and memory is used', async (name) => {
    const shop = await createShop(BROKEN[name] + INIT);
    shop.mock.actOut({ status: 503 }, 2);
    const page = await shop.open();
    await page.evaluate(`reportError(new Error('one')); reportError(new RangeError('two'));`);

    expect((await shop.settled(page, 2)).flatMap(titles).sort()).toEqual([
      'Error: one',
      'RangeError: two',
    ]);
    expect(page.logged.filter((text) => !/status (of )?503/.test(text))).toEqual([
      expect.stringContaining('the outbox cannot be used'),
    ]);
  });

  test("is capped at 50 reports, and the app's own items are left alone", async () => {
    const shop = await createShop(`localStorage.cart = '3 apples'; ${INIT}`);
    shop.mock.actOut('hang');
    const page = await shop.open();
    await page.evaluate(`
      reportError(new Error('the oldest, but uncaught'));
      for (let n = 0; n < 70; n++) capture(new Error('handled'), { fingerprint: 'f' + n });`);
    await page.goto(`${shop.url}/blank.html`);

    const stored = await storedIn(page);
    expect(stored).toHaveLength(50);
    expect(stored).toContainEqual(expect.stringContaining('the oldest, but uncaught'));
    expect(await page.evaluate('localStorage.cart')).toBe('3 apples');
  });

  test('is not touched with outbox: false', async () => {
    const shop = await createShop(`${BROKEN['may not be touched']}
      init({ adapters: [sentry(Sentry, { dsn })], outbox: false });
      throw new Error('checkout failed');`);
    const page = await shop.open();

    expect(await shop.settled(page)).toHaveLength(1);
    expect(page.logged).toEqual([]);
  });
});
