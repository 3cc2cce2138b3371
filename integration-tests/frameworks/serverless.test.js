import { mockSentry } from 'causeline/testing';
import { expect, test } from 'vitest';
import { closing, createApp } from '../support/app.js';

// The host is played by a process that is killed as soon as the call is over, so that no timer,
// socket or exit hook can help.
const HOST = `
  import { writeSync } from 'node:fs';
  import * as Sentry from '@sentry/node';
  import { capture, init } from 'causeline';
  import { serverless } from 'causeline/frameworks';
  import { sentry } from 'causeline/sentry';

  const { DSN, CALL, TIME_LEFT = 60000 } = process.env;
  init({ adapters: [sentry(Sentry, { dsn: DSN })], flushTimeout: 600000 });

  const failure = new Error('Order failed', { cause: new TypeError('Refused') });
  const calls = {
    fail: () => Promise.reject(failure),
    capture: () => (capture(failure), 'done'),
    succeed: () => 'done',
  };
  const event = { routeKey: 'POST /orders/{id}', requestContext: { http: { method: 'POST' } } };
  const context = { awsRequestId: 'r-1', getRemainingTimeInMillis: () => Number(TIME_LEFT) };

  const answer = await serverless(calls[CALL])(event, context).catch(
    (error) => error === failure && 'rethrown',
  );
  writeSync(1, answer);
  process.kill(process.pid, 'SIGKILL');
`;

async function host() {
  const sentry = closing(await mockSentry({ loopback: true }));
  const app = createApp({ 'host.mjs': HOST });
  const call = async (CALL, env) =>
    (await app.run('host.mjs', { env: { DSN: sentry.dsn, CALL, ...env } })).stdout;
  return { sentry, app, call };
}

const links = [{ message: 'Order failed' }, { message: 'Refused' }];

test('a failure has reached Sentry by the time it is rethrown', async () => {
  const { sentry, call } = await host();

  expect(await call('fail')).toBe('rethrown');
  expect(sentry.reports).toMatchObject([
    { links, handled: false, data: { method: 'POST', route: '/orders/{id}', requestId: 'r-1' } },
  ]);
});

test('what a successful call captured has reached Sentry by the time it answers', async () => {
  const { sentry, call } = await host();

  expect(await call('capture')).toBe('done');
  expect(sentry.reports).toMatchObject([{ links, handled: true }]);
});

test('when Sentry hangs, the flush ends with the time limit, and a later call sends the report', async () => {
  const { sentry, app, call } = await host();
  sentry.actOut('hang');

  expect(await call('fail', { TIME_LEFT: '300' })).toBe('rethrown');
  expect(app.stored()).toHaveLength(1);

  sentry.reset();
  expect(await call('succeed')).toBe('done');
  expect(sentry.reports).toMatchObject([{ links }]);
  expect(app.stored()).toEqual([]);
});
