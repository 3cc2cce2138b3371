// Crashes `shop.js` under each plain SDK and then under Causeline, and shows what each vendor got.
// The SDKs are the real ones. The vendors' servers are mocks on 127.0.0.1.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { mockCrashlytics, mockOtlp, mockSentry } from 'causeline/testing';
import { describe, sideBySide } from './columns.js';

const warehouse = createServer((_, response) =>
  response
    .writeHead(409, { 'content-type': 'application/json', 'x-request-id': 'req_7f3a' })
    .end(JSON.stringify({ error: { message: 'Out of stock' } })),
);
await once(warehouse.listen(0, '127.0.0.1'), 'listening');

const [sentry, crashlytics, otel] = await Promise.all(
  [mockSentry, mockCrashlytics, mockOtlp].map((mock) => mock({ loopback: true })),
);
const vendors = [
  { name: 'Sentry', setUp: 'sentry', mock: sentry },
  { name: 'Crashlytics', setUp: 'crashlytics', mock: crashlytics },
  { name: 'OpenTelemetry', setUp: 'otel', mock: otel },
];

// Settings for a real vendor must not reach the demo.
const inherited = Object.entries(process.env).filter(
  ([name]) => !/^(SENTRY_|OTEL_|https?_proxy$)/i.test(name),
);
const env = {
  ...Object.fromEntries(inherited),
  WAREHOUSE_URL: `http://127.0.0.1:${warehouse.address().port}/hold?key=hunter2`,
  SENTRY_DSN: sentry.dsn,
  CRASHLYTICS_URL: crashlytics.url,
  FIREBASE_OPTIONS: JSON.stringify(crashlytics.firebaseOptions),
  OTEL_EXPORTER_OTLP_ENDPOINT: otel.url,
  XDG_STATE_HOME: mkdtempSync(join(tmpdir(), 'causeline-demo-')),
};

/** Runs the shop with one of the set-ups in `reporting`, and returns what each of these vendors got. */
async function crash(setUp, mocks) {
  const shop = spawn(process.execPath, ['--import', `./reporting/${setUp}.js`, 'shop.js'], {
    cwd: import.meta.dirname,
    env,
  });
  const [stderr, [exitCode]] = await Promise.all([text(shop.stderr), once(shop, 'close')]);
  return mocks.map((mock) => {
    const [report, ...others] = mock.reports;
    if (!report || others.length > 0)
      throw new Error(`Expected one report from ${setUp}.js, which printed:\n${stderr}`);
    mock.reset();
    return { report, exitCode };
  });
}

try {
  console.log(
    'A checkout crashes because a request, made with got, is refused. This is what arrived.',
  );
  const withCauseline = await crash('causeline', [sentry, crashlytics, otel]);
  for (const [index, { name, setUp, mock }] of vendors.entries()) {
    const [alone] = await crash(setUp, [mock]);
    const left = [`${name}, SDK alone`, ...describe(alone)];
    const right = [`${name}, with Causeline`, ...describe(withCauseline[index])];
    console.log(`\n${sideBySide(left, right)}`);
  }
} finally {
  warehouse.close();
  await Promise.all(vendors.map(({ mock }) => mock.close()));
  rmSync(env.XDG_STATE_HOME, { recursive: true });
}
