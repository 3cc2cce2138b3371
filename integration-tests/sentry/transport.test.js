// What becomes of a report, by what the SDK's transport does with its event.

import { createTransport, makeOfflineTransport } from '@sentry/core';
import * as Sentry from '@sentry/node';
import { capture, flush, init } from 'causeline';
import { sentry } from 'causeline/sentry';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { closing, createApp } from '../support/app.js';
import { startReceiver, titlesOf } from './receiver.js';

// Each test starts the SDK anew, and each start adds a listener.
process.setMaxListeners(100);

afterEach(async () => {
  Sentry.getIsolationScope().clearAttachments();
  await Sentry.close(1);
  Sentry.getCurrentScope().setClient(undefined);
});

function start(options) {
  closing(init({ adapters: [sentry(Sentry, options)], flushTimeout: 0, outbox: false }));
}

const isEvent = ({ type }) => type === 'event';
const captureDistinct = (count) =>
  Array.from({ length: count }, (_, kind) => capture(new Error('x'), { fingerprint: `${kind}` }));

describe('a rate limit', () => {
  /** Announces a limit in its answer to the first request of that kind. */
  async function limiting(limits, { status = 200, type = 'event' } = {}) {
    let isSaid = false;
    const answer = (items) => {
      if (isSaid || !items.some((item) => item.type === type)) return;
      isSaid = true;
      return { status, headers: { 'x-sentry-rate-limits': limits } };
    };
    return closing(await startReceiver(answer));
  }

  test.each([200, 429])('announced with a %i loses no event, and no attachment', async (status) => {
    const receiver = await limiting('1:error;transaction:key', { status });
    start({ dsn: receiver.dsn });
    Sentry.getIsolationScope().addAttachment({ filename: 'cart.txt', data: 'two items' });
    const first = capture(new Error('first'));
    await flush(30_000);
    const ids = captureDistinct(10);

    expect(await flush(30_000)).toBe(true);
    const received = receiver.all('event').map(({ event_id: id }) => id);
    expect(received.sort()).toEqual([first, ...ids].sort());
    expect(receiver.all('attachment')).toHaveLength(11);
  });

  test.each(['3600:error:key', '3600::organization', '5:span:key, 3600:default;error:key'])(
    '%s, announced in the answer to a session, holds reports back and flush is false',
    async (limits) => {
      const receiver = await limiting(limits, { type: 'session' });
      start({ dsn: receiver.dsn, release: 'shop@1' });
      Sentry.captureSession();
      await Sentry.flush(30_000);
      capture(new Error('x'));
      await Sentry.flush(30_000);
      expect([await flush(100), receiver.all('event')]).toEqual([false, []]);
    },
  );

  test('on other data holds nothing back', async () => {
    const receiver = await limiting('3600:transaction;attachment:key');
    start({ dsn: receiver.dsn });
    for (const message of ['first', 'second']) {
      capture(new Error(message));
      expect(await flush(30_000)).toBe(true);
    }
    expect(receiver.all('event')).toHaveLength(2);
  });
});

test('the offline transport has settled an event once it has stored it', async () => {
  const stored = [];
  const offline = () => Promise.reject(new Error('Offline'));
  start({
    dsn: 'http://public@127.0.0.1:4/1',
    transport: makeOfflineTransport((options) => createTransport(options, offline)),
    transportOptions: {
      createStore: () => ({ push: (envelope) => stored.push(envelope), shift() {} }),
    },
  });
  const id = capture(new Error('x'));
  expect([await flush(30_000), stored.map(([header]) => header.event_id)]).toEqual([true, [id]]);
});

test("an event that finds the transport's buffer full is sent later", async () => {
  let open;
  const opened = new Promise((resolve) => (open = resolve));
  const receiver = closing(await startReceiver(() => opened));
  start({ dsn: receiver.dsn, transportOptions: { bufferSize: 3 } });
  const left = vi.fn();
  Sentry.getClient().on('afterSendEvent', left);
  for (let count = 0; count < 3; count++) Sentry.getClient().sendEvent({ message: `${count}` });
  const id = capture(new Error('ours'));
  await vi.waitUntil(() => left.mock.calls.length > 0, { timeout: 60_000 });
  open();

  expect(await flush(30_000)).toBe(true);
  expect(receiver.all('event').filter(({ event_id }) => event_id === id)).toHaveLength(1);
});

test('a transport that cannot be watched is judged by its status', async () => {
  let refusals = 1;
  const receiver = closing(await startReceiver(() => refusals-- > 0 && { status: 503 }));
  const transport = (options) => Object.freeze(Sentry.makeNodeTransport(options));
  start({ dsn: receiver.dsn, transport });
  capture(new Error('x'));
  expect([await flush(30_000), receiver.all('event').length]).toEqual([true, 1]);
});

describe('repeats', () => {
  const flood = () => Array.from({ length: 100 }, () => capture(new Error('same')));
  const droppedIn = (receiver) =>
    receiver
      .all('client_report')
      .flatMap((report) => report.discarded_events)
      .reduce((sum, { quantity }) => sum + quantity, 0);

  test('are counted as dropped once, also across a retry, and their event has a tag', async () => {
    let refusals = 1;
    const hasCount = (items) =>
      items.some((item) => isEvent(item) && item.payload.extra.occurrences > 1);
    const receiver = closing(
      await startReceiver((items) => hasCount(items) && refusals-- > 0 && { status: 503 }),
    );
    start({ dsn: receiver.dsn });
    flood();
    expect(await flush(30_000)).toBe(true);
    await Sentry.flush(30_000);

    const tags = receiver.all('event').flatMap(({ tags }) => tags['causeline.occurrences'] ?? []);
    expect([refusals, receiver.all('event').length, droppedIn(receiver), tags]).toEqual([
      -1,
      6,
      94,
      ['95'],
    ]);
  });

  test.each([
    [{ ignoreErrors: ['same'] }, 100],
    [{ sendClientReports: false }, 0],
  ])('with %o, %i show as dropped', async (options, dropped) => {
    const receiver = closing(await startReceiver());
    start({ dsn: receiver.dsn, ...options });
    flood();
    await flush(30_000);
    await Sentry.flush(30_000);
    expect(droppedIn(receiver)).toBe(dropped);
  });
});

test('with Spotlight and no DSN, a script sends one event', async () => {
  const receiver = closing(await startReceiver());
  const { stderr } = await createApp({
    'app.mjs': `import * as Sentry from '@sentry/node';
      import { capture, init } from 'causeline';
      import { sentry } from 'causeline/sentry';
      init({ adapters: [sentry(Sentry, { spotlight: '${receiver.url}/stream' })], flushTimeout: 30_000 });
      capture(new Error('outer', { cause: 'root' }));`,
  }).run('app.mjs');
  await vi.waitUntil(() => receiver.items.some(isEvent), { timeout: 60_000 });
  expect([stderr, receiver.all('event').map(titlesOf)]).toEqual([
    '',
    [['string: root', 'Error: outer']],
  ]);
});
