import { mockSentry } from 'causeline/testing';
import { describe, expect, test } from 'vitest';
import { closing, createApp } from '../support/app.js';

const SDKS = { 9: 'sentry-node-9', 10: 'sentry-node-10', 11: '@sentry/node' };

const IMPORTS = {
  mjs: (sdk) =>
    `import * as Sentry from '${sdk}'; import { init } from 'causeline'; import { sentry, sentryIntegration } from 'causeline/sentry';`,
  cjs: (sdk) =>
    `const Sentry = require('${sdk}'); const { init } = require('causeline'); const { sentry, sentryIntegration } = require('causeline/sentry');`,
};

const ERROR =
  "new Error('bo' + 'om', { cause: Object.assign(new Error('m'.repeat(400)), { code: 'E1' }) })";
const PATIENT = 'flushTimeout: 30_000';

async function runWith(name, source) {
  const vendor = closing(await mockSentry({ loopback: true }));
  const app = createApp({ [name]: source });
  const result = await app.run(name, { env: { SENTRY_DSN: vendor.dsn } });
  return {
    ...result,
    app,
    reports: vendor.reports,
    printed: result.stderr.split('boom').length - 1,
  };
}

function expectOneWholeCrash({ reports, code, printed }) {
  expect([reports.length, code, printed]).toEqual([1, 1, 1]);
  const [{ level, event, rootCause }] = reports;
  expect(
    event.exception.values.map(({ mechanism }) => [
      mechanism.type === 'chained',
      mechanism.handled,
    ]),
  ).toEqual([
    [true, true],
    [false, false],
  ]);
  expect([level, rootCause.message.length, rootCause.data]).toEqual(['fatal', 400, { code: 'E1' }]);
  expect(event.exception.values[0].stacktrace.frames.at(-1).context_line).toMatch('new Error');
}

describe.each(Object.entries(SDKS))('@sentry/node %s', (_, sdk) => {
  const crash = `setInterval(() => {}, 1000); setTimeout(() => { throw ${ERROR}; });`;

  test.each(['mjs', 'cjs'])(
    'a rejection from a .%s file ends the process, and arrives whole',
    async (kind) => {
      const source = `${IMPORTS[kind](sdk)} init({ adapters: [sentry(Sentry, {})], ${PATIENT} });
      setInterval(() => {}, 1000);\nPromise.reject(${ERROR});`;
      expectOneWholeCrash(await runWith(`app.${kind}`, source));
    },
  );

  // With no client report to send after it, Sentry exits the moment that the event is answered.
  test("with the app's own Sentry.init, Sentry ends the process and the crash arrives once", async () => {
    const result = await runWith(
      'app.mjs',
      `${IMPORTS.mjs(sdk)} Sentry.init({ shutdownTimeout: 30_000, sendClientReports: false }); init({ adapters: [sentry(Sentry)] });\n${crash}`,
    );
    expectOneWholeCrash(result);
    expect(result.app.stored()).toEqual([]);
  });

  test('the integration alone gives a whole crash', async () => {
    expectOneWholeCrash(
      await runWith(
        'app.cjs',
        `${IMPORTS.cjs(sdk)} Sentry.init({ shutdownTimeout: 30_000, integrations: [sentryIntegration()] });\n${crash}`,
      ),
    );
  });

  test('loaded lazily, it takes a crash', async () => {
    const source = `const { init } = require('causeline'); const { sentry } = require('causeline/sentry');
      init({ adapters: [sentry(() => import('${sdk}'), {})], ${PATIENT} });\n${crash}`;
    expectOneWholeCrash(await runWith('app.cjs', source));
  });

  test.each([
    [
      'a worker',
      "new (require('node:worker_threads').Worker)('throw new Error(\"lost\")', { eval: true });",
    ],
    ['a child process', "require('node:child_process').spawn('./no-such-program');"],
  ])('it does not swallow the crash of %s', async (_, script) => {
    const { code, reports } = await runWith(
      'app.cjs',
      `${IMPORTS.cjs(sdk)} init({ adapters: [sentry(Sentry, {})], ${PATIENT} }); ${script}`,
    );
    expect([code, reports.map(({ level }) => level)]).toEqual([1, ['fatal']]);
  });
});

test("with Sentry's own handlers, a rejection with a string arrives once, and the process lives as it would", async () => {
  const { code, reports } = await runWith(
    'app.mjs',
    `${IMPORTS.mjs(SDKS[11])} Sentry.init({}); init({ adapters: [sentry(Sentry)], ${PATIENT} }); Promise.reject('timeout');`,
  );
  expect([code, reports.map(({ links }) => links[0].message)]).toEqual([0, ['timeout']]);
});
