import { readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { mockOtlp, mockSentry } from 'causeline/testing';
import { describe, expect, test } from 'vitest';
import { PROJECT, closing, createApp } from '../support/app.js';
import { VENDORS, withVendor } from '../support/vendors.js';
import { mockWebhook, webhookAdapter } from '../support/webhook.js';

const PACKAGE = join(PROJECT, 'node_modules/causeline');
const BIN = join(PACKAGE, JSON.parse(readFileSync(join(PACKAGE, 'package.json'))).bin.causeline);

const cli = (app, ...args) => app.run(args.at(-1), { flags: [BIN, ...args.slice(0, -1)] });
const setUp = (options) =>
  `import { init, capture, consoleAdapter } from 'causeline'; init({ ${options} });`;

test.each(['--help', 'check --help', 'outbox -h'])('%s prints its usage', async (args) => {
  const { code, stdout } = await cli(createApp(), ...args.split(' '));
  expect([code, stdout]).toEqual([0, expect.stringMatching(/^Usage: causeline/)]);
});

test.each([
  [['send'], 'no command "send"'],
  [['check'], 'name the file'],
  [['check', 'missing.js'], 'there is no file'],
  [['check', 'a.js', '--timeout', 'soon'], '--timeout must be'],
  [['outbox', '--all'], "Unknown option '--all'"],
  [['outbox', '../x'], 'hexadecimal'],
])('%j is a usage error', async (args, message) => {
  const { code, stdout, stderr } = await cli(createApp(), ...args);
  expect([code, stdout, stderr]).toEqual([2, '', expect.stringContaining(message)]);
});

describe('check', () => {
  test.each(VENDORS)(
    'sends one marked report to $name, though the file starts a server',
    async (vendor) => {
      const mock = closing(await vendor.mock());
      const app = createApp({
        'setup.mjs': `${withVendor(vendor, mock)} setInterval(() => {}, 1000);`,
      });
      const { code, stdout, stderr } = await cli(app, 'check', 'setup.mjs', '--timeout', '60000');
      expect(mock.reports).toMatchObject([{ level: 'info', tags: { 'causeline.check': 'true' } }]);
      expect([code, stdout, stderr]).toEqual([
        0,
        `Test report ${mock.reports[0].id}\n${vendor.name}: arrived\n`,
        '',
      ]);
    },
  );

  test.each([
    [
      'a sampler that keeps nothing',
      'tracing: { sampler: new AlwaysOffSampler() }',
      'keeps no trace',
    ],
    [
      'a processor that drops it',
      'wrap: (inner) => Object.assign(inner, { onEnd() {} })',
      'gave it to no exporter',
    ],
    [
      'a processor that hides its exporter',
      'wrap: (inner) => ({ onStart() {}, onEnd: (span) => inner.onEnd(span), forceFlush: () => inner.forceFlush() })',
      'no processor shows its exporter',
    ],
  ])('does not pass otel with %s', async (_, options, reason) => {
    const { url } = closing(await mockOtlp({ loopback: true }));
    const app = createApp({
      'setup.mjs': `import { AlwaysOffSampler } from '@opentelemetry/sdk-trace-node';
        import { otel } from 'causeline/otel';
        import { createSdk } from '${new URL('../otel/sdk.js', import.meta.url)}';
        createSdk('${url}', { ${options} }).tracerProvider.register();
        ${setUp('adapters: [otel()]')}`,
    });
    const { code, stdout } = await cli(app, 'check', 'setup.mjs', '--timeout', '60000');
    expect([code, stdout]).toEqual([1, expect.stringMatching(`otel: not confirmed: .*${reason}`)]);
  });

  test('takes the preload for a set-up file', async () => {
    const mock = closing(await mockSentry({ loopback: true }));
    const flags = [BIN, 'check', '--timeout', '60000'];
    const env = { SENTRY_DSN: mock.dsn };
    const { code, stdout } = await createApp().run('causeline/register', { flags, env });
    expect([code, stdout]).toEqual([0, `Test report ${mock.reports[0].id}\nsentry: arrived\n`]);
  });

  test('says for each adapter why it did not arrive, and leaves nothing stored', async () => {
    const mocks = await Promise.all([1, 2, 3, 4].map(async () => closing(await mockWebhook())));
    mocks[1].actOut({ status: 403 });
    mocks[2].actOut('hang');
    await mocks[3].close();
    const adapters = [
      ...mocks.map(({ url }) => webhookAdapter(url)),
      "{ name: 'sampler', send: (_, __, explain) => explain({ reason: 'it was sampled out' }) }",
      'consoleAdapter()',
    ];
    const app = createApp({ 'setup.mjs': setUp(`adapters: [${adapters}]`) });
    const { code, stdout, stderr } = await cli(app, 'check', 'setup.mjs', '--timeout', '5000');
    expect(stderr).not.toContain('They wait');
    expect([code, app.stored(), stdout.trim().split('\n').slice(1)]).toEqual([
      1,
      [],
      [
        'webhook: arrived',
        'webhook: refused: status 403. Check the DSN, key or token.',
        expect.stringMatching(/^webhook: did not arrive: no answer came in time\. Check/),
        expect.stringMatching(/^webhook: did not arrive: the connection was refused/),
        'sampler: not confirmed: it was sampled out.',
        'console: printed',
      ],
    ]);
  });

  test.each([
    ['does not call init', '', 'did not call init'],
    ['throws', "throw new Error('postgres://app:hunter2@db');", 'app:[redacted]@db'],
    ['exits', 'process.exit(0);', 'ended the process'],
    ['has no vendor', setUp(''), 'No adapter sends to a vendor'],
    ['drops every report', setUp('beforeReport: () => null'), 'was dropped'],
    ['uses 0.1', "import { init } from 'causeline-first'; init();", 'older copy'],
    [
      'gives Sentry no DSN',
      `import * as Sentry from '@sentry/node'; import { sentry } from 'causeline/sentry';
      ${setUp('adapters: [sentry(Sentry, {})]')}`,
      'sentry: did not arrive',
    ],
  ])('fails for a file that %s', async (_, source, message) => {
    const { code, stdout, stderr } = await cli(createApp({ 'a.mjs': source }), 'check', 'a.mjs');
    expect([code, stdout + stderr]).toEqual([1, expect.stringContaining(message)]);
  });
});

describe('outbox', () => {
  const DOWN = `adapters: [{ name: 'hook', destination: () => 'https://key@errors.test/s3cret', send: () => 'retry' }]`;
  const FAIL =
    "capture(new Error('checkout\\x1b[2J failed', { cause: new Error('disk full') }), { tags: { shop: 'eu' } });";

  test('says that nothing waits', async () => {
    const app = createApp();
    expect(await cli(app, 'outbox')).toMatchObject({
      code: 0,
      stdout: `No reports wait in ${app.state}/causeline, which does not exist.\n`,
    });
  });

  test('lists what waits, for whom and since when, shows one, and changes nothing', async () => {
    const app = createApp({ 'package.json': '{ "name": "shop" }', 'app.mjs': setUp(DOWN) + FAIL });
    await app.run('app.mjs');
    const before = app.stored();
    const { id, timestamp } = JSON.parse(before[0].text).report;
    const time = new Date(timestamp).toISOString().replace(/\.\d+/, '');

    expect((await cli(app, 'outbox')).stdout.split('\n')).toEqual([
      `shop → hook (errors.test): 1 report since ${time}`,
      `  in ${dirname(before[0].path)}`,
      `  ${id}  ${time}  error    Error: checkout\\u001b[2J failed, caused by Error: disk full`,
      '',
    ]);
    const { code, stdout } = await cli(app, 'outbox', id.slice(0, 6));
    expect([code, stdout.includes('\x1b'), app.stored()]).toEqual([0, false, before]);
    expect(stdout).toMatch(/"shop":"eu"[^]*shop → hook[^]*app\.mjs[^]*Caused by: Error: disk full/);
    expect((await cli(app, 'outbox', '0'.repeat(32))).code).toBe(1);
  });

  test('lists what 0.1 stored, and what is damaged, in a chosen directory', async () => {
    const app = createApp({
      'app.mjs': `import * as Sentry from '@sentry/node';
        import { init, capture } from 'causeline-first';
        import { sentry } from 'causeline-first/sentry';
        init({ adapters: [sentry(Sentry, { dsn: 'http://key@127.0.0.1:4/1', release: 'shop@1' })], outbox: { directory: 'state/own' } });
        ${FAIL} capture('second'); process.exit();`,
    });
    await app.run('app.mjs');
    writeFileSync(app.stored().find(({ text }) => text.includes('second')).path, '{');
    const { stdout } = await cli(app, 'outbox', '--directory', 'state/own');
    expect(stdout).toMatch(/^an unnamed app \(release shop@1\) → sentry: 2 reports since/);
    expect(stdout).toMatch('disk full');
    expect(stdout).toMatch('(damaged)');
  });
});
