import * as Sentry from '@sentry/node';
import axios from 'axios';
import { TraceableError, capture, flush, init } from 'causeline';
import { sentry } from 'causeline/sentry';
import { mockSentry } from 'causeline/testing';
import { afterEach, beforeEach, describe, expect, test } from 'vitest';
import { closing } from '../support/app.js';
import { serveSite } from '../support/site.js';

// Each test starts the SDK anew, and each start adds a listener.
process.setMaxListeners(100);

let vendor;
beforeEach(async () => {
  vendor = await mockSentry();
});
afterEach(async () => {
  await Sentry.close();
  await vendor.close();
});

/** Runs `act` in a scope of its own, and gives the one report that it leads to. */
async function reportOf(options, act) {
  const adapters = [sentry(Sentry, { dsn: vendor.dsn, ...options })];
  closing(init({ adapters, flushTimeout: 30_000, outbox: false }));
  Sentry.withIsolationScope((scope) => act(scope.clearBreadcrumbs()));
  await flush();
  await Sentry.flush(30_000);
  expect(vendor.reports).toHaveLength(1);
  return vendor.reports[0];
}

// Sentry sends the source around each frame, so these are not written where they are used.
const [answer, term, city, requestId] = Array.from({ length: 4 }, () => crypto.randomUUID());

async function refusal() {
  const transformResponse = (_, headers) => {
    headers.set('x-request-id', requestId);
    return { message: answer };
  };
  const options = { proxy: false, params: { city }, transformResponse };
  return axios.get(`${await serveSite({})}/orders?q=${term}`, options).catch((error) => error);
}

const sentOf = ({ event }) =>
  Object.entries({ answer, term, city, requestId })
    .filter(([, value]) => JSON.stringify(event).includes(value))
    .map(([name]) => name);

describe("Sentry's privacy options bind a link's fields", () => {
  test.each([
    [{}, ['answer', 'term', 'city', 'requestId']],
    [{ dataCollection: { userInfo: false } }, ['answer', 'term', 'city', 'requestId']],
    [{ dataCollection: { httpBodies: [], urlQueryParams: false } }, ['requestId']],
    [{ dataCollection: { httpHeaders: { response: false } } }, ['answer', 'term', 'city']],
    [{ dataCollection: { urlQueryParams: { deny: ['CITY'] } } }, ['answer', 'term', 'requestId']],
    [{ dataCollection: { urlQueryParams: { allow: ['city'] } } }, ['answer', 'city', 'requestId']],
    [{ sendDefaultPii: false }, ['term', 'city', 'requestId']],
  ])('%j', async (options, sent) => {
    const error = await refusal();
    const report = await reportOf(options, () => capture(error));
    expect(sentOf(report)).toEqual(sent);
    expect(report.links[0].data).toMatchObject({
      status: 404,
      url: expect.stringMatching('/orders'),
    });
  });

  const dataCollection = { httpBodies: [], urlQueryParams: false, httpHeaders: false };

  test.each([
    ['an error that Sentry captures', (error) => Sentry.captureException(error)],
    ['a response as a cause', ({ response }) => capture(new Error('x', { cause: response }))],
    ['a response among errors', ({ response }) => capture(new AggregateError([response]))],
  ])('also of %s', async (_, send) => {
    const error = await refusal();
    expect(sentOf(await reportOf({ dataCollection }, () => send(error)))).toEqual([]);
  });

  test("and leave the app's own status and reason", async () => {
    const data = { status: 409, reason: 'sold out' };
    const { links } = await reportOf({ dataCollection }, () =>
      capture(new TraceableError('x', { data })),
    );
    expect(links[0].data).toEqual(data);
  });
});

test('a breadcrumb loses the address in its query, and the token in its path', async () => {
  const data = {
    url: `https://chat.test/hooks/41/${'Zq9xKp2LmV7a'.repeat(3)}`,
    'http.query': '?to=ada%40shop.test&page=2',
    'url.query': 'to=ada@shop.test',
  };
  const { event } = await reportOf({}, (scope) => {
    scope.addBreadcrumb({ category: 'http', data });
    capture(new Error('x'));
  });
  expect(event.breadcrumbs[0].data).toEqual({
    url: 'https://chat.test/hooks/41/[redacted]',
    'http.query': '?to=[redacted]&page=2',
    'url.query': 'to=[redacted]',
  });
});

test('an id on the scope arrives though it was bound to the query, and another bound value does not', async () => {
  const { event } = await reportOf({}, (scope) => {
    scope.setTag('order', term).setContext('order', { id: term });
    scope.addBreadcrumb({ message: `Saving ${city}` });
    capture(Object.assign(new Error('x'), { sql: 'select ?, ?', params: [term, city] }));
  });
  expect([event.tags.order, event.contexts.order.id]).toEqual([term, term]);
  expect(event.breadcrumbs[0].message).toBe('Saving [redacted]');
});
