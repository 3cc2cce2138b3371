import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { init as initOnDevice } from 'causeline/react-native';
import { memoryAdapter, mockOtlp, mockSentry } from 'causeline/testing';
import { expect, test } from 'vitest';
import { closing, createApp } from '../support/app.js';
import { launchChromium } from '../support/chromium.js';
import { bundle, serveSite } from '../support/site.js';

// What a release has stored must be found, as well as read, by every later one. Nothing in this
// file may change when the code does: not the folder's name, not the file's, and not the fixtures.

const FOLDER = 'state/causeline/306f1a0a6f72edc3';
const FILE = 'v1-1797831122000-c-0f3c5a1e9b7d4c2a8e6f1b3d5c7a9e0f.json';

const fixture = (path) => readFileSync(join(import.meta.dirname, path), 'utf8');

test.each([
  ['before the SDK had built its event', '../../packages/core/test/fixtures/outbox-v1.json'],
  ['with its finished event', 'fixtures/outbox-v1-sentry-event.json'],
])('a report that version 1 stored %s arrives whole', async (_, path) => {
  const vendor = closing(await mockSentry({ loopback: true }));
  const app = createApp({
    'package.json': '{ "name": "shop" }',
    [`${FOLDER}/${FILE}`]: fixture(path),
    'app.mjs': `import * as Sentry from '@sentry/node';
      import { init } from 'causeline';
      import { sentry } from 'causeline/sentry';
      const options = { dsn: 'http://public@127.0.0.1:4/1', tunnel: '${vendor.url}/api/1/envelope/' };
      init({ adapters: [sentry(Sentry, options)], outbox: { maxAgeMs: Infinity }, flushTimeout: 30_000 });`,
  });

  await app.run('app.mjs');

  expect(vendor.reports).toMatchObject([
    {
      id: '0f3c5a1e9b7d4c2a8e6f1b3d5c7a9e0f',
      links: [
        {
          type: 'CheckoutError',
          data: { orderId: 7 },
          frames: [{ function: 'checkout', line: 12 }],
        },
        { message: 'timeout' },
      ],
      level: 'fatal',
      occurrences: 3,
      tags: { region: 'eu' },
      event: { timestamp: 1_797_831_122, release: 'shop@1.0.0', user: { id: 'u7' } },
    },
  ]);
  expect(app.stored()).toEqual([]);
});

test.each([
  ['event', undefined],
  ['origin', undefined],
  ['origin', 2],
])(
  'a count that 972dfa6 stored with its %s arrives, less %s that were settled',
  async (part, settled) => {
    const vendor = closing(await mockSentry({ loopback: true }));
    const stored = JSON.parse(fixture(`fixtures/outbox-v1-972dfa6-sentry-${part}.json`));
    const { id, timestamp } = stored.report;
    const app = createApp({
      'package.json': '{ "name": "shop" }',
      [`${FOLDER}/v1-${timestamp}-h-${id}.json`]: JSON.stringify({
        ...stored,
        saved: { ...stored.saved, settled },
      }),
      'app.mjs': `import * as Sentry from '@sentry/node';
      import { init } from 'causeline';
      import { sentry } from 'causeline/sentry';
      const options = { dsn: 'http://public@127.0.0.1:4/1', tunnel: '${vendor.url}/api/1/envelope/', release: 'shop@3' };
      init({ adapters: [sentry(Sentry, options)], outbox: { maxAgeMs: Infinity }, flushTimeout: 30_000 });
      Sentry.setUser({ id: 'other' });`,
    });

    await app.run('app.mjs');

    expect(vendor.reports).toMatchObject([
      {
        id,
        links: [{ frames: [{ function: 'checkout' }] }, { data: { code: 'ECONNREFUSED' } }],
        occurrences: 7 - (settled ?? 0),
        event: {
          timestamp: timestamp / 1000,
          release: 'shop@2.0.0',
          user: { id: 'u7' },
          breadcrumbs: [{ message: 'Opened the cart' }],
          debug_meta: { images: [{ debug_id: '11111111-1111-4111-8111-111111111111' }] },
        },
      },
    ]);
    expect(app.stored()).toEqual([]);
  },
);

test('so does one for OpenTelemetry, under its own trace', async () => {
  const collector = closing(await mockOtlp({ loopback: true }));
  const app = createApp({
    'package.json': '{ "name": "shop" }',
    [`state/causeline/4525aa73ed2455e5/${FILE}`]: fixture('fixtures/outbox-v1-otel.json'),
    'app.mjs': `import { init } from 'causeline';
      import { otel } from 'causeline/otel';
      import { createSdk } from '../../otel/sdk.js';
      createSdk('${collector.url}').register();
      init({ adapters: [otel()], outbox: { maxAgeMs: Infinity }, flushTimeout: 30_000 });`,
  });

  await app.run('app.mjs');

  expect(collector.reports).toMatchObject([
    {
      timestamp: 1_797_831_122_000,
      traceId: '4bf92f3577b34da6a3ce929d0e0e4736',
      occurrences: 3,
      rootCause: { message: 'timeout' },
    },
  ]);
});

test('and so does one under its key in the storage of a browser or a device', async () => {
  const key = `causeline:ca47428aa7f58cb4:${FILE.replace('.json', '')}`;
  const text = fixture('../../packages/core/test/fixtures/outbox-v1.json');
  const browser = closing(await launchChromium());
  const page = await browser.newPage();
  const script = `import { init } from 'causeline';
    localStorage.setItem('${key}', ${JSON.stringify(text)});
    window.sent = new Promise((send) => init({ adapters: [{ name: 'memory', send }], outbox: { maxAgeMs: Infinity } }));`;
  await page.goto(await serveSite({ 'app.js': await bundle(script) }));

  const items = new Map([[key, text]]);
  const store = {
    getAllKeys: () => [...items.keys()],
    getItem: (name) => items.get(name),
    setItem() {},
    removeItem() {},
  };
  const memory = memoryAdapter();
  closing(
    initOnDevice({
      adapters: [memory],
      outbox: { maxAgeMs: Infinity, store },
      onInternalError() {},
    }),
  );

  const { report } = JSON.parse(text);
  expect([await page.evaluate('sent'), ...(await memory.waitFor(1, 60_000))]).toEqual([
    report,
    report,
  ]);
});
