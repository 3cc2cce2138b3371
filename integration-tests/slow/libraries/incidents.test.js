// Five incidents. At each vendor, the report alone must name the cause, the request or job, and the user.

import assert from 'node:assert/strict';
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { after, describe, test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { mockCrashlytics, mockOtlp, mockSentry } from 'causeline/testing';
import { startPostgres, startRedis } from './servers/databases.js';

const [postgres, redis] = await Promise.all([startPostgres(), startRedis()]);
const upstream = createServer((socket) => socket.resume().on('error', () => {}));
await once(upstream.listen(0, '127.0.0.1'), 'listening');
const mocks = await Promise.all(
  [mockSentry, mockOtlp, mockCrashlytics].map((start) => start({ loopback: true })),
);
const [atSentry, atCollector, atCrashlytics] = mocks;

const SETTINGS = JSON.stringify({
  dsn: atSentry.dsn,
  collector: atCollector.url,
  firebaseOptions: atCrashlytics.firebaseOptions,
  endpointUrl: atCrashlytics.url,
  ports: { postgres: postgres.port, redis: redis.port, upstream: upstream.address().port },
});
const service = fork(new URL('service.js', import.meta.url), { env: { SETTINGS }, silent: true });
after(() => {
  service.kill();
  return Promise.all([redis, upstream, ...mocks].map((part) => part.close()));
});
const [port] = await once(service, 'message');
const ask = (method, path, user) =>
  fetch(`http://127.0.0.1:${port}${path}`, { method, headers: { user } }).then(
    ({ status }) => status,
    () => 'dead',
  );

assert.equal(await ask('GET', '/orders/7', 'u1'), 200);
await postgres.close();
await ask('GET', '/orders/7', 'u2');
await ask('GET', '/rates/eur', 'u3');
await ask('POST', '/receipts', 'u4');
for (let count = 0; count < 200; count++)
  await ask('GET', count < 190 ? `/search/${count}` : `/suggest/${count}`, `f${count % 10}`);
while (atSentry.reports.filter(({ tags }) => tags['job.id']).length < 2) await sleep(50);
const exit = once(service, 'exit');
await ask('POST', '/refunds/9', 'u5');
const [code] = await exit;

/** Where each vendor keeps the request or job, the user, and how many users a count stands for. */
const VENDORS = {
  Sentry: [atSentry, ({ event }) => [event.transaction, event.user?.id, event.extra?.users]],
  OpenTelemetry: [
    atCollector,
    ({ attributes: all }) => [
      all['causeline.scope'] ?? `${all['http.request.method']} ${all['http.route']}`,
      all['user.id'],
      all['causeline.users'],
    ],
  ],
  Crashlytics: [
    atCrashlytics,
    ({ attributes: all }) => [
      all['causeline.scope'],
      all['causeline.user'],
      all['causeline.users'],
    ],
  ],
};

for (const [name, [mock, read]] of Object.entries(VENDORS))
  describe(`at ${name},`, () => {
    // A send that the crash has cut short may arrive too, under the same id.
    const arrived = [...new Map(mock.reports.map((report) => [report.id, report])).values()];
    const reportsIn = (work) => arrived.filter((report) => read(report)[0] === work);
    const usersOf = (reports) => reports.map((report) => read(report)[1]);

    test('a database that is down', () => {
      const reports = reportsIn('GET /orders/:id');
      assert.deepEqual(usersOf(reports), ['u2']);
      assert.match(reports[0].rootCause.message, new RegExp(`ECONNREFUSED .*:${postgres.port}`));
    });

    test('an upstream that times out', () => {
      const reports = reportsIn('GET /rates/:currency');
      const { type, data } = reports[0].rootCause;
      assert.deepEqual([usersOf(reports), type], [['u3'], 'TimeoutError']);
      assert.deepEqual(
        { ...data.call, elapsedMs: data.call.elapsedMs > 0 },
        {
          method: 'GET',
          host: `127.0.0.1:${upstream.address().port}`,
          path: '/v2/rates/eur',
          elapsedMs: true,
        },
      );
    });

    test('a bad job', () => {
      const attempts = reportsIn('job mail receipt').map((report) => {
        const { level, tags, rootCause } = report;
        assert.match(rootCause.message, /reading 'total'/);
        return [
          tags['job.attempt'],
          level,
          tags['job.queue'],
          tags['job.id'],
          read(report)[1],
        ].join();
      });
      assert.deepEqual(attempts.sort(), ['1,warning,mail,1,u4', '2,error,mail,1,u4']);
    });

    test('a flood on two routes', () => {
      for (const [route, total] of [
        ['GET /search/:term', 190],
        ['GET /suggest/:term', 10],
      ]) {
        const reports = reportsIn(route);
        const count = reports.find(({ occurrences }) => occurrences > 1);
        assert.equal(reports.length, 6);
        assert.equal(count.occurrences, total - 5);
        assert.equal(Number(read(count)[2]), Math.min(total - 5, 10));
        assert.ok(usersOf(reports).every((user) => /^f\d$/.test(user)));
      }
    });

    test('a crash in a request', () => {
      const reports = reportsIn('POST /refunds/:id');
      assert.deepEqual([code, usersOf(reports), reports[0].level], [1, ['u5'], 'fatal']);
      assert.match(reports[0].rootCause.message, /reading 'amount'/);
    });

    test("nothing of a job's data or an upstream's query", () => {
      const sent = JSON.stringify(mock.reports.map(({ links, tags, data }) => [links, tags, data]));
      assert.doesNotMatch(sent, /PLANTED/);
    });
  });
