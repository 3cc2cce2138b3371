// Crashes in a process that is set up, or broken, in some unusual way.

import { once } from 'node:events';
import { chmodSync, readdirSync } from 'node:fs';
import { createServer } from 'node:tls';
import { connect } from 'node:net';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { closing, createApp } from '../support/app.js';
import { hostOf, makeCertificate, startProxy } from '../support/hosts.js';
import { NODES } from '../support/nodes.js';
import { VENDORS, arrivals, withVendor } from '../support/vendors.js';
import { webhookAdapter } from '../support/webhook.js';

const [WEBHOOK, SENTRY] = VENDORS;
const THROW = 'setTimeout(() => { throw failure(); });';
const NO_REPORTER = "const failure = () => new Error('bo' + 'om', { cause: new Error('root') });";
const RUNS_ON = {
  ...WEBHOOK,
  adapter: ({ url }) => webhookAdapter(url, 'requestAtExit: undefined'),
};
const PRINTING = {
  ...WEBHOOK,
  imports: () => "import { consoleAdapter } from 'causeline';",
  adapter: () => 'consoleAdapter()',
};

describe.each(NODES)('on $name,', ({ name, path: runtime }) => {
  const isNewest = name === NODES.at(-1).name;

  /** Runs a script after a vendor's set-up, and with none. The script is a file of its own, so its lines agree. */
  async function beside(vendor, script, { files, ...options } = {}) {
    const mock = closing(await vendor.mock());
    const preload = (source) => `${source}; globalThis.failure = failure;`;
    const app = createApp({
      ...files,
      'ours.mjs': preload(withVendor(vendor, mock)),
      'plain.mjs': preload(NO_REPORTER),
      'app.cjs': script,
    });
    const start = (setUp) => {
      const flags = ['--import', `./${setUp}.mjs`, ...(options.flags ?? [])];
      return app.run('app.cjs', { runtime, ...options, flags });
    };
    return { plain: await start('plain'), ours: await start('ours'), mock, app };
  }

  describe('what Node prints', () => {
    const ERROR = "setTimeout(function pay() {\n  throw new Error('boom');\n});";
    const TEXT = "setTimeout(function pay() {\n  throw 'boom';\n});";

    test.each([
      ['an error', ERROR, []],
      ['a text', TEXT, []],
      ['a rejection', "Promise.reject(new Error('boom'));", []],
      ['a text under --trace-uncaught', TEXT, ['--trace-uncaught']],
    ])('for %s is the same', async (_, script, flags) => {
      // The frames of Node's own differ, as the default of 10 is raised.
      const printed = ({ code, stderr }) => [code, stderr.replace(/^ +at .*node:.*\n/gm, '')];
      const { plain, ours, mock } = await beside(WEBHOOK, script, { flags });
      expect([printed(ours), mock.reports.length]).toEqual([printed(plain), 1]);
    });

    test('is there once, and quotes no line of ours, if the app had to run on', async () => {
      const { ours } = await beside(RUNS_ON, ERROR);
      expect(ours.stderr).toMatch(
        /^\s*Error: boom\n +at Timeout.pay.*(?:\n +at .*)*\s+Node\.js v\S+\n$/,
      );
    });

    test.each([
      ['is frozen', SENTRY],
      ['runs on', RUNS_ON],
      ['prints the chain', PRINTING],
    ])('includes its diagnostic report if the app %s', async (_, vendor) => {
      const flags = ['--report-uncaught-exception', '--report-exclude-network'];
      const { ours, app } = await beside(vendor, ERROR, { flags });
      const reports = readdirSync(app.folder).filter((file) => /^report\..*json$/.test(file));
      expect([ours.code, reports.length]).toEqual([1, 2]);
    });

    test('has the place of a text beside the printed chain', async () => {
      expect((await beside(PRINTING, TEXT)).ours.stderr).toMatch(/app\.cjs:2\n/);
    });
  });

  describe('a crash arrives, with exit code 1,', () => {
    /** Sentry's mock behind TLS, with a certificate that only the app's own set-up trusts. */
    async function overTls(script, { flags, env } = {}) {
      const mock = closing(await SENTRY.mock());
      const keys = createApp().folder;
      const host = await hostOf(
        createServer(makeCertificate(keys), (socket) => {
          const target = connect(new URL(mock.url).port, '127.0.0.1');
          socket
            .on('error', () => {})
            .pipe(target)
            .pipe(socket);
        }),
      );
      const dsn = `https://key@${host}/1`;
      const cert = join(keys, 'cert.pem');
      const app = createApp({
        'app.mjs': `import tls from 'node:tls'; import { readFileSync } from 'node:fs';
          ${withVendor({ ...SENTRY, adapter: () => `sentry(Sentry, { dsn: '${dsn}', release: '1' })` }, mock)}
          const cert = readFileSync('${cert}', 'utf8');
          ${script}`,
      });
      const { code } = await app.run('app.mjs', { runtime, flags, env: env?.(cert) });
      return { code, arrived: arrivals(mock).length, stored: app.stored(), bodies: mock.bodies };
    }
    const ARRIVED = { code: 1, arrived: 1, stored: [] };

    test('with a patched createSecureContext, and so does its session', async () => {
      const { bodies, ...ended } = await overTls(`const { createSecureContext } = tls;
        tls.createSecureContext = (options) => createSecureContext({ ...options, ca: cert });
        ${THROW}`);
      expect(ended).toEqual(ARRIVED);
      expect(bodies.join()).toMatch(/"status":"(crashed|unhandled)"/);
    });

    // These exit, so that only the thread can have sent the report.
    const EXIT = 'capture(failure()); process.exit(1);';
    test.runIf(isNewest)('with setDefaultCACertificates', async () => {
      expect(await overTls(`tls.setDefaultCACertificates([cert]); ${EXIT}`)).toMatchObject(ARRIVED);
    });

    test.runIf(isNewest)('with --use-system-ca', async () => {
      const options = { flags: ['--use-system-ca'], env: (cert) => ({ SSL_CERT_FILE: cert }) };
      expect(await overTls(EXIT, options)).toMatchObject(ARRIVED);
    });

    const FS = "const fs = require('node:fs');";
    test.each([
      [
        'after its working folder was deleted',
        `${FS} fs.mkdirSync('gone'); process.chdir('gone'); fs.rmdirSync(process.cwd()); ${THROW}`,
      ],
      [
        'if the thread never starts',
        `require('node:worker_threads').Worker = class extends require('node:events') { unref() {} };
        require('causeline').init({ adapters: [${webhookAdapter('URL').replaceAll("'URL'", 'URL_OF_MOCK')}], flushTimeout: 4000 });
        ${THROW}`,
      ],
    ])('%s', async (_, script) => {
      const withUrl = { ...WEBHOOK, imports: ({ url }) => `globalThis.URL_OF_MOCK = '${url}';` };
      const { ours, mock, app } = await beside(withUrl, script);
      expect([ours.code, arrivals(mock), app.stored()]).toEqual([1, ['fatal root'], []]);
    });

    /** Runs a script in a Node that a shell has limited. */
    async function limited(limit, vendor, script) {
      const files = { node: `#!/bin/sh\nulimit ${limit}\nexec '${runtime}' "$@"\n` };
      const mock = closing(await vendor.mock());
      const app = createApp({
        ...files,
        'app.mjs': `${withVendor(vendor, mock, 'flushTimeout: 4000')} ${script}`,
        'next.mjs': withVendor(vendor, mock),
      });
      chmodSync(join(app.folder, 'node'), 0o755);
      return { ...(await app.run('app.mjs', { runtime: './node' })), mock, app };
    }

    test.runIf(process.platform === 'linux')('under ulimit -v', async () => {
      const size = "/VmSize:\\s+(\\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))[1]";
      const source = `import { readFileSync } from 'node:fs'; ${withVendor(SENTRY, { dsn: 'http://key@127.0.0.1:4/1' })} console.log(${size});`;
      const { stdout } = await createApp({ 'size.mjs': source }).run('size.mjs', { runtime });
      const { code, mock } = await limited(`-v ${Number(stdout) + 200_000}`, SENTRY, THROW);
      expect([code, arrivals(mock)]).toEqual([1, ['fatal root']]);
    });

    test('with no file descriptor left, at the latest from the next start', async () => {
      const leak = `import { openSync } from 'node:fs';
        setTimeout(() => { for (;;) openSync('app.mjs'); }, 100);`;
      const { code, mock, app } = await limited('-n 256', SENTRY, leak);
      await app.run('next.mjs', { runtime });
      expect([code, arrivals(mock)]).toEqual([1, [expect.stringMatching(/^fatal EMFILE/)]]);
    });

    test('from the next start, if the clock said 1970', async () => {
      const mock = closing(await WEBHOOK.mock());
      const app = createApp({
        'app.mjs': `Date.now = () => 60_000; ${withVendor(WEBHOOK, mock, 'flushTimeout: 0')} ${THROW}`,
        'next.mjs': withVendor(WEBHOOK, mock),
      });
      expect((await app.run('app.mjs', { runtime })).code).toBe(1);
      await app.run('next.mjs', { runtime });
      expect(mock.reports).toMatchObject([{ timestamp: 60_000 }]);
    });

    test.runIf(isNewest)('through a proxy that the app has set in code', async () => {
      const proxy = await startProxy();
      const script = `require('node:http').setGlobalProxyFromEnv({ http_proxy: '${proxy.url}' }); ${THROW}`;
      const { ours, mock } = await beside(WEBHOOK, script);
      expect([ours.code, arrivals(mock), proxy.seen.length]).toEqual([1, ['fatal root'], 1]);
    });
  });

  test('a server that has crashed refuses connections while it waits, as a dead one does', async () => {
    const mock = closing(await SENTRY.mock());
    mock.actOut('hang');
    const { child, output } = createApp({
      'app.mjs': `${withVendor(SENTRY, mock)} import { createServer } from 'node:http';
        process.on('uncaughtExceptionMonitor', () => console.error('monitor'));
        const server = createServer(() => { throw failure(); })
          .listen(0, '127.0.0.1', () => console.log(server.address().port));`,
    }).start('app.mjs', { runtime });
    await once(child.stdout, 'data');
    const ask = () => fetch(`http://127.0.0.1:${output.stdout.trim()}`).catch(({ cause }) => cause);
    expect((await ask()).code).toMatch(/UND_ERR_SOCKET|ECONNRESET/);
    await vi.waitUntil(() => mock.rejected.length > 0, { timeout: 60_000 });
    expect([(await ask()).code, child.exitCode]).toEqual(['ECONNREFUSED', null]);
    expect(output.stderr).toMatch(/^monitor\n/);
  });

  describe("a worker's crash that the app handles", () => {
    const PARENT = `new (require('node:worker_threads').Worker)('./job.cjs', OPTIONS)
      .on('error', ({ message }) => console.log(message));`;
    const files = { 'job.cjs': "throw new Error('boom', { cause: new Error('root') });" };

    describe.each(VENDORS)('is one error at $name, with its thread,', (vendor) => {
      test.each([
        ['from the parent', '{ execArgv: [] }'],
        ['from its own init', '{}'],
      ])('%s', async (_, options) => {
        const { plain, ours, mock } = await beside(vendor, PARENT.replace('OPTIONS', options), {
          files: { ...files, 'job.cjs': `import('node:os').then(() => { ${files['job.cjs']} });` },
        });
        expect([ours, arrivals(mock)]).toEqual([plain, ['error root']]);
        expect(JSON.stringify(mock.reports)).toMatch(/threadId\W+\d/);
      });
    });
  });

  test.each(['@sentry/node', 'sentry-node-9'])(
    'a child that cannot start is still a crash, with the breadcrumb of %s',
    async (sdk) => {
      const vendor = { ...SENTRY, imports: () => SENTRY.imports().replace('@sentry/node', sdk) };
      const script = "require('node:child_process').spawn('./missing');";
      const { plain, ours, mock } = await beside(vendor, script);
      const [{ level, event }] = mock.reports;
      expect([ours.code, level, mock.reports.length]).toEqual([plain.code, 'fatal', 1]);
      expect(event.breadcrumbs).toContainEqual(
        expect.objectContaining({ category: 'child_process', level: 'error' }),
      );
    },
  );

  test('an adapter or a folder that is absent is passed over', async () => {
    const app = createApp({
      'app.mjs': `import { init, capture } from 'causeline';
        const send = () => 'retry';
        init({ adapters: [false, undefined, null, '', { name: 'own', send }], outbox: { directory: '' } });
        capture('x');`,
    });
    expect([(await app.run('app.mjs', { runtime })).code, app.stored().length]).toEqual([0, 1]);
  });
});
