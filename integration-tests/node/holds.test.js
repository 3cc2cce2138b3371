// How long a vendor can hold a finished script. Each app prints `held` if it outlives its bound.

import { createServer } from 'node:http';
import { mockSentry } from 'causeline/testing';
import { describe, expect, test } from 'vitest';
import { closing, createApp, run } from '../support/app.js';
import { withSentry } from '../support/bootstrap.js';
import { droppingHost, hostOf, silentHost } from '../support/hosts.js';
import { NODES } from '../support/nodes.js';
import { VENDORS, withVendor } from '../support/vendors.js';

const heldAfter = (ms) => `setTimeout(() => console.log('held'), ${ms}).unref();`;

/** Far more than these apps' `flushTimeout`, and less than an attempt's deadline. */
const BY_FLUSH_TIMEOUT = heldAfter(8000);

/** One deadline and one `flushTimeout`, and not a second deadline. */
const BY_ONE_DEADLINE = heldAfter(19_000);

const ENDED = { code: 0, stdout: '' };
const [WEBHOOK, SENTRY, OTEL] = VENDORS;
const addressesOf = (host) => ({ url: `http://${host}`, dsn: `http://key@${host}/1` });
const capturing = (vendor, host) =>
  `${withVendor(vendor, addressesOf(host), 'flushTimeout: 1000')} capture(failure());`;

describe.each(NODES)('on $name,', ({ path: runtime }) => {
  describe('a script that captures, with a Sentry release,', () => {
    const script = (dsn, flushTimeout, more = '') =>
      `${withSentry(dsn, `flushTimeout: ${flushTimeout}`, `release: 'shop@1', ${more}`)} capture(new Error('x'));`;

    test.each([
      ['@sentry/node', 'http'],
      ['@sentry/node', 'https'],
      ['sentry-node-10', 'http'],
      ['sentry-node-9', 'http'],
    ])('ends though the server never answers: %s over %s', async (sdk, scheme) => {
      const source = script(`${scheme}://key@${await silentHost()}/1`, 1000) + BY_FLUSH_TIMEOUT;
      const app = createApp({ 'app.mjs': source.replace('@sentry/node', sdk) });
      expect([await app.run('app.mjs', { runtime }), app.stored()]).toMatchObject([ENDED, [{}]]);
    });

    test.each(['@sentry/node', 'sentry-node-9'])(
      "runs on after the SDK's own flush, however often and however slow: %s",
      async (sdk) => {
        const { dsn } = closing(await mockSentry({ loopback: true }));
        const often = `${script(dsn, 60_000)}
          for (const name of 'abcdefghij') (capture(new Error(name)), await Sentry.flush(60_000));`;
        const slow = `${script(`http://key@${await silentHost()}/1`, 100)} await Sentry.close(1500);`;
        for (const source of [often, slow]) {
          const whole = `${source.replace('@sentry/node', sdk)} console.log('done');`;
          expect(await run(whole, { runtime })).toMatchObject({ code: 0, stdout: 'done\n' });
        }
      },
    );

    test.each([
      ['proxy', (host) => `transportOptions: { proxy: 'http://${host}' }`],
      ['tunnel', (host) => `tunnel: 'http://${host}/errors'`],
    ])('ends though its %s never answers', async (_, option) => {
      const source = script('http://key@127.0.0.1:4/1', 1000, option(await silentHost()));
      expect(await run(source + BY_FLUSH_TIMEOUT, { runtime })).toMatchObject(ENDED);
    });

    test('ends though only its sessions get no answer', async () => {
      const host = await hostOf(
        createServer((request, response) =>
          request.on('data', (chunk) => chunk.includes('"type":"event"') && response.end()),
        ),
      );
      const source = script(`http://key@${host}/1`, 1000) + BY_FLUSH_TIMEOUT;
      expect(await run(source, { runtime })).toMatchObject(ENDED);
    });

    test('ends after close', async () => {
      const source = `${script(`http://key@${await silentHost()}/1`, 1000)}
        await causeline.close();
        // With its own listeners, the SDK alone would wait for ever too.
        process.removeAllListeners('beforeExit');`;
      expect(await run(source + BY_FLUSH_TIMEOUT, { runtime })).toMatchObject(ENDED);
    });

    test('still ends its session at a healthy server', async () => {
      const vendor = closing(await mockSentry({ loopback: true }));
      expect((await run(script(vendor.dsn, 600_000), { runtime })).code).toBe(0);
      expect(vendor.reports).toHaveLength(1);
      expect(vendor.bodies.filter((body) => body.includes('"status":"exited"'))).toHaveLength(1);
    });
  });

  test.each([
    ['is silent', silentHost],
    ['asks for retries', () => hostOf(createServer((_, answer) => answer.writeHead(503).end()))],
  ])('a collector that %s holds a script for flushTimeout', async (_, start) => {
    const source = capturing(OTEL, await start()) + heldAfter(5000);
    expect(await run(source, { runtime })).toMatchObject(ENDED);
  });

  test.each([
    ['Sentry', SENTRY, "Sentry.captureMessage('own');"],
    [
      'a collector',
      OTEL,
      "(await import('@opentelemetry/api')).trace.getTracer('a').startSpan('own').end();",
    ],
    [
      'a collector of logs',
      { ...OTEL, adapter: () => "otel({ signal: 'log' })" },
      'capture(failure());',
    ],
  ])('nor does what a flush has sent to %s', async (_, vendor, work) => {
    const setUp = withVendor(vendor, addressesOf(await silentHost()), 'flushTimeout: 1000');
    const source = `${setUp} ${work} await flush(); ${heldAfter(5000)}`;
    expect(await run(source, { runtime })).toMatchObject(ENDED);
  });

  test("an app's own adapter turns on no async hook, and no global is patched", async () => {
    const { stdout } = await run(
      `import { Socket } from 'node:net';
      import { init, capture, flush } from 'causeline';
      const globals = () => [setTimeout, setInterval, Socket.prototype.connect, Socket.prototype.ref];
      const before = globals();
      // A hook marks each promise with its ids.
      const look = () => console.log(Object.getOwnPropertySymbols(Promise.resolve()).length,
        globals().every((now, index) => now === before[index]));
      init({ adapters: [{ name: 'own', context() {}, send: async () => (look(), await 0, look()) }] });
      capture(new Error('x'));`,
      { runtime },
    );
    expect(stdout).toBe('0 true\n0 true\n');
  });
});

// These apps only wait, so they all run at once.
test('where only a deadline can end the wait, there is one, and the next run ends too', async () => {
  const [silent, dropping] = [await silentHost(), await droppingHost()];
  const own = (send) => ({
    ...WEBHOOK,
    adapter: ({ url }) => `{ name: 'own', send: ${send(url)} }`,
  });
  const withSignal = own(
    (url) => `(report, context, explain, signal) => new Promise((resolve, reject) =>
      process.getBuiltinModule('node:http').request('${url}', { signal }, resolve).on('error', reject).end())`,
  );
  const rows = [
    ['fetch with no signal, silent', WEBHOOK, silent],
    ['node:http with the signal, silent', withSignal, silent],
    ['fetch, dropping', WEBHOOK, dropping],
    ['Sentry, dropping', SENTRY, dropping],
    ['OpenTelemetry, dropping', OTEL, dropping],
  ];
  const results = NODES.flatMap(({ name, path: runtime }) =>
    rows.map(async ([row, vendor, host]) => {
      const setUp = withVendor(vendor, addressesOf(host), 'flushTimeout: 1000');
      const app = createApp({
        'first.mjs': `${setUp} capture(failure()); ${BY_ONE_DEADLINE}`,
        'next.mjs': setUp + BY_ONE_DEADLINE,
      });
      for (const script of ['first.mjs', 'next.mjs'])
        expect([await app.run(script, { runtime }), app.stored()], `${row}, ${name}`).toMatchObject(
          [ENDED, [{}]],
        );
    }),
  );
  await Promise.all(results);
});
