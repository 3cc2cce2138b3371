// When nothing arrives, the app is told why.

import { dirname } from 'node:path';
import { describe, expect, test } from 'vitest';
import { closing, createApp } from '../support/app.js';
import { SENDING_AT_EXIT, VENDORS, withVendor } from '../support/vendors.js';

const THREE = "for (const fingerprint of 'abc') capture(failure(), { fingerprint });";

async function runAgainst(vendor, behavior, script, { options = 'flushTimeout: 3000', env } = {}) {
  const mock = closing(await vendor.mock());
  if (behavior === 'down') await mock.close();
  else mock.actOut(behavior);
  const app = createApp({ 'app.mjs': `${withVendor(vendor, mock, options)}\n${script}` });
  const { stderr } = await app.run('app.mjs', { env });
  const [stored] = app.stored();
  return { lines: stderr.trim().split('\n'), folder: stored && dirname(stored.path) };
}

test.each(VENDORS)('a refused connection to $name gives one warning', async (vendor) => {
  const { lines, folder } = await runAgainst(vendor, 'down', THREE);
  expect(lines).toEqual([
    `Causeline: reports have not reached ${vendor.name}: the connection was refused (ECONNREFUSED). Check the address, and that the server is up. They wait in ${folder}.`,
  ]);
});

describe.each(SENDING_AT_EXIT)('with $name,', (vendor) => {
  const ends = [
    ['finishes', THREE],
    ['exits', `${THREE} process.exit();`],
  ];
  describe.each(ends)('a script that %s', (end, script) => {
    test.each([
      ['down', /ECONNREFUSED\)\. Check the address/],
      [{ status: 503 }, /status 503\. Check the server's health/],
      [{ status: 429 }, /status 429\. Check your quota/],
      ['hang', /no answer came in time\. Check/],
    ])('is told once of %j, and where its reports wait', async (behavior, reason) => {
      const { lines, folder } = await runAgainst(vendor, behavior, script);
      expect(lines).toEqual([expect.stringMatching(reason)]);
      expect(lines[0]).toMatch(`They wait in ${folder}.`);
    });

    test('is told the status of a refusal, and what to check', async () => {
      const { lines, folder } = await runAgainst(vendor, { status: 403 }, script);
      // This early, the exporter's headers are only guessed, so the next start asks again.
      const isKept = vendor.name === 'otel' && end === 'exits';
      const told = isKept ? /not reached.*403.*Check/ : /refused.*403.*Check/;
      expect([lines, !!folder]).toEqual([[expect.stringMatching(told)], isKept]);
    });
  });
});

test('a hung Sentry is named, though its own crash handler has closed the client', async () => {
  const vendor = {
    ...VENDORS[1],
    adapter: ({ dsn }) => `(Sentry.init({ dsn: '${dsn}', shutdownTimeout: 500 }), sentry(Sentry))`,
  };
  const { lines } = await runAgainst(vendor, 'hang', 'setTimeout(() => { throw failure(); }, 50);');
  expect(lines.filter((line) => line.startsWith('Causeline'))).toEqual([
    expect.stringMatching(/not reached sentry: no answer came in time\. Check/),
  ]);
});

test('an exit that an adapter cannot send at says what to do', async () => {
  const vendor = {
    ...VENDORS[0],
    adapter: () => "{ name: 'own', send: () => new Promise(() => {}) }",
  };
  const { lines } = await runAgainst(vendor, 'ok', `${THREE} process.exit();`, {
    options: 'outbox: false',
  });
  expect(lines).toEqual([expect.stringMatching(/ended first.*await flush\(\).*memory.*lost/)]);
});

test('CAUSELINE_DEBUG prints one masked line for each decision', async () => {
  const { lines } = await runAgainst(
    VENDORS[0],
    { status: 400 },
    `capture(new Error('offline'));
    for (const attempt of [1, 2]) {
      const error = new Error('no\\npostgres://app:hunter2@db');
      capture(error);
      if (attempt === 1) capture(error);
    }
    process.exit();`,
    { options: 'ignore: [/offline/], rateLimit: { max: 1 }', env: { CAUSELINE_DEBUG: '1' } },
  );
  const decisions = lines.flatMap(
    (line) => /^Causeline debug: (\w+) [\da-f]{32}/.exec(line)?.[1] ?? [],
  );
  expect(decisions.join(' ')).toBe(
    'ignored captured duplicate captured counted stored stored refused refused',
  );
  expect([lines.length, lines.join().includes('hunter2')]).toEqual([decisions.length + 1, false]);
});
