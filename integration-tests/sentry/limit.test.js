// The rate limit must not hide what Sentry, with its scopes and filters, would have shown.

import { describe, expect, test } from 'vitest';
import { SDKS, countOf, messageOf, runScript } from './script.js';

const FAIL = `const fail = (message, setUp, fields) =>
  Sentry.withScope((scope) => (setUp?.(scope), capture(Object.assign(new Error(message), fields))));
  const times = (count, work) => { for (let n = 0; n < count; n++) work(n); };`;

const NO_PROBES = "beforeSend: (event) => (event.tags.who === 'probe' ? null : event)";

describe.each(SDKS)('with %s', (sdk) => {
  const eventsOf = async (script, options) =>
    (await runScript(sdk, `${FAIL} ${script}`, options)).events;

  test('equal failures give five events and a count, which says how many users it stands for', async () => {
    const events = await eventsOf(
      "times(100, (n) => fail('Down', (scope) => scope.setUser({ id: n % 7 }).setTransactionName('GET /cart')));",
    );
    expect(events.map((event) => countOf(event)).sort()).toEqual([1, 1, 1, 1, 1, 95]);
    expect(events.find((event) => countOf(event) > 1).extra).toMatchObject({
      users: 7,
      routes: ['95 × GET /cart'],
    });
  });

  test.each([
    [
      'another port',
      "(n) => fail('connect ECONNREFUSED', undefined, { port: n < 12 ? 5432 : 6379 })",
      ({ exception }) => exception.values[0].mechanism.data.port === 6379,
    ],
    [
      'another number in its message',
      "(n) => fail('Unexpected server response: ' + (n < 12 ? 401 : 503))",
      (event) => messageOf(event).endsWith('503'),
    ],
    [
      'another transaction',
      "(n) => fail('Timeout', (scope) => scope.setTransactionName(n < 12 ? 'queue mail' : 'queue invoices'))",
      ({ transaction }) => transaction === 'queue invoices',
    ],
    [
      'another tag',
      "(n) => fail('Timeout', (scope) => scope.setTag('tenant', n < 12 ? 'acme' : 'initech'))",
      ({ tags }) => tags.tenant === 'initech',
    ],
  ])('a failure with %s is not hidden behind twelve others', async (_, failure, isIt) => {
    const events = await eventsOf(`times(13, ${failure});`);
    expect([countOf(...events.filter(isIt)), countOf(...events)]).toEqual([1, 13]);
  });

  test('the fingerprints that beforeSend gives are issues of their own, each with its count', async () => {
    const events = await eventsOf(
      "times(40, (n) => fail('Declined', undefined, { gateway: n < 30 ? 'a' : n < 35 ? 'b' : 'c' }));",
      'beforeSend: (event, { originalException }) => ({ ...event, fingerprint: [originalException.gateway] })',
    );
    const of = (name) => countOf(...events.filter(({ fingerprint }) => fingerprint[0] === name));
    expect(['a', 'b', 'c'].map(of)).toEqual([30, 5, 5]);
  });

  test.each([40, 200])('in bursts of %i, only what passes the filter is counted', async (size) => {
    const events = await eventsOf(
      `for (let n = 0; n < 800; n++) {
        fail('Not found', (scope) => scope.setTag('who', n % 80 === 79 ? 'customer' : 'probe'));
        if (n % ${size} === ${size - 1}) await sleep(20);
      }`,
      NO_PROBES,
    );
    expect([new Set(events.map(({ tags }) => tags.who)), countOf(...events)]).toEqual([
      new Set(['customer']),
      10,
    ]);
  });

  test.each([
    ['ends by itself', ''],
    ['flushes', 'await flush();'],
    ['closes Sentry', 'await Sentry.close(60_000); process.exit(0);'],
    ['floods', "times(99, () => fail('other', (scope) => scope.setTag('who', 'probe')));"],
    ['exits at once', 'process.exit(0);'],
  ])('a burst whose start a filter drops still arrives, if the app then %s', async (_, end) => {
    const events = await eventsOf(
      `times(30, (n) => fail('Down', (scope) => scope.setTag('who', n < 10 ? 'probe' : 'customer'))); ${end}`,
      NO_PROBES,
    );
    expect([events.length, countOf(...events)]).toEqual([6, 20]);
  });

  test('a count of unlike failures does not name those that a filter has dropped', async () => {
    const events = await eventsOf(
      `const words = [...'abcdefghijklmnopqrstuvwxyz', 'aa', 'private y', 'private z', 'yy', 'zz'];
      for (const word of words) fail('No ' + word);`,
      'ignoreErrors: [/private/]',
    );
    expect(events.filter((event) => countOf(event) > 1).map(({ extra }) => extra.folded)).toEqual([
      ['1 × Error: No yy', '1 × Error: No zz'],
    ]);
  });

  test('one place in the code sends 30 events at most, and their counts add up', async () => {
    const events = await eventsOf(
      "times(208, (n) => fail('Order ' + n, (scope) => scope.setFingerprint([n < 8 ? 'cards' : n < 108 ? 'wallets' : 'n' + n])));",
    );
    expect(events.length).toBeLessThanOrEqual(30);
    expect(events.map(({ fingerprint }) => fingerprint[0])).toContain('wallets');
    expect(countOf(...events)).toBe(208);
  });

  test.each([
    ["times(100, () => fail('Down')); Sentry.captureException(new Error('Last'));", 101],
    ["times(70, (n) => fail('Order ' + n)); throw new Error('Last');", 71],
  ])('a flood leaves room in the SDK for what comes next: %s', async (script, count) => {
    const events = await eventsOf(script);
    expect([
      events.filter((event) => messageOf(event) === 'Last').length,
      countOf(...events),
    ]).toEqual([1, count]);
  });

  test("the limit leaves Sentry's own captures alone", async () => {
    const events = await eventsOf(
      "times(40, (n) => Sentry.captureException(new Error('Order ' + n)));",
    );
    expect(events).toHaveLength(40);
  });

  test('a repeat that only Sentry sends can be found by the id that capture returned', async () => {
    const { events, stdout } = await runScript(
      sdk,
      `${FAIL} times(8, (n) => console.log(fail('Down', (scope) => scope.setTag('late', n === 7))));`,
    );
    const { event_id: own, tags } = events.find((event) => event.tags.late);
    expect(tags['causeline.id']).toBe(stdout.trim().split('\n').at(-1));
    expect(events.filter(({ event_id: id }) => id === own)).toHaveLength(1);
  });

  test('Sentry.close takes the count with it', async () => {
    const events = await eventsOf(
      "times(20, () => fail('Down')); await Sentry.close(60_000); process.exit(1);",
    );
    expect([events.length, countOf(...events)]).toEqual([6, 20]);
  });
});

// Before version 11, Node's SDK has no `Dedupe` by default, and shows its hooks every event.
test('a slow hook is not asked about every exact repeat of an error that it drops', async () => {
  const { events } = await runScript(
    SDKS[0],
    `${FAIL} times(80, () => fail('Down'));
      await flush();
      Sentry.captureMessage(String(globalThis.asked));`,
    `async beforeSend(event) {
        if (event.message) return event;
        globalThis.asked = (globalThis.asked ?? 0) + 1;
        return sleep(300, null);
      }`,
  );
  expect(events.map(({ message }) => Number(message) < 10)).toEqual([true]);
});

test('a burst that overflows the wait for the SDK is still counted exactly', async () => {
  const { events } = await runScript(
    SDKS[0],
    `${FAIL} times(3000, (n) => fail('Order ' + Math.min(n, 2000))); await flush();`,
  );
  expect(countOf(...events)).toBe(3000);
});
