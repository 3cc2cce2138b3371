import { cpSync, mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { mockOtlp, mockSentry } from 'causeline/testing';
import { describe, expect, onTestFinished, test } from 'vitest';
import { PROJECT, closing, createApp } from '../support/app.js';

const flags = ['--import', 'causeline/register'];
const CRASH = `throw new Error('cannot ' + 'start', { cause: new TypeError('no ' + 'config') });`;
const OTEL = `
  import { createSdk } from '${pathToFileURL(join(PROJECT, 'otel/sdk.js'))}';
  createSdk(process.env.COLLECTOR).register();`;

const times = (text, part) => text.split(part).length - 1;
const chains = ({ reports }) => reports.map(({ links }) => links.map(({ message }) => message));
const start = async (mock) => closing(await mock({ loopback: true }));

/** An app outside the repository, where only Causeline and the given packages are installed. */
function isolatedApp(files, links = {}) {
  const project = realpathSync(mkdtempSync(join(tmpdir(), 'causeline-register-')));
  onTestFinished(() => rmSync(project, { recursive: true, force: true }));
  cpSync(join(PROJECT, 'node_modules/causeline'), join(project, 'node_modules/causeline'), {
    recursive: true,
  });
  const app = createApp(files, { project });
  for (const [path, name] of Object.entries(links)) {
    mkdirSync(dirname(join(app.folder, path)), { recursive: true });
    symlinkSync(join(PROJECT, 'node_modules', name), join(app.folder, path), 'junction');
  }
  return app;
}

describe('with no SDK installed', () => {
  test.each([
    ['an ES module', 'app.mjs', `import './config.mjs';`, 'config.mjs'],
    ['CommonJS', 'app.cjs', `require('./config.cjs');`, 'config.cjs'],
  ])('a crash while %s is loading prints its chain once', async (_, script, source, config) => {
    const app = isolatedApp({ [script]: source, [config]: CRASH });
    const { code, stderr } = await app.run(script, { flags });
    expect(code).toBe(1);
    expect(times(stderr, 'Error: cannot start')).toBe(1);
    expect(stderr).toContain('Caused by: TypeError: no config');
    expect(stderr).not.toContain('Causeline:');
    expect(app.stored()).toEqual([]);
  });

  test('NODE_OPTIONS preloads it too, and a rejection prints its chain', async () => {
    const app = isolatedApp({ 'app.mjs': `(async () => { ${CRASH} })();` });
    const { code, stderr } = await app.run('app.mjs', { env: { NODE_OPTIONS: flags.join(' ') } });
    expect([code, times(stderr, 'Caused by: TypeError: no config')]).toEqual([1, 1]);
  });

  test('an app that does not fail is left as it is', async () => {
    const app = isolatedApp({ 'app.mjs': `console.log('done'); process.exitCode = 4;` });
    const ended = await app.run('app.mjs', { flags });
    expect(ended).toMatchObject({ code: 4, stdout: 'done\n', stderr: '' });
  });

  test('SENTRY_DSN brings one line on what to install, and the chain is printed', async () => {
    const { dsn } = await start(mockSentry);
    const app = isolatedApp({ 'app.mjs': CRASH });
    const { code, stderr } = await app.run('app.mjs', { flags, env: { SENTRY_DSN: dsn } });
    expect(code).toBe(1);
    expect(times(stderr, 'npm install @sentry/node')).toBe(1);
    expect(times(stderr, 'Caused by: TypeError: no config')).toBe(1);
  });
});

describe('with SENTRY_DSN', () => {
  test('a crash is stored during an outage, and arrives once at the next start', async () => {
    const sentry = await start(mockSentry);
    const app = createApp({ 'app.mjs': CRASH, 'next.mjs': '' });
    const options = { flags, env: { SENTRY_DSN: sentry.dsn } };

    sentry.actOut('outage');
    const { code, stderr } = await app.run('app.mjs', options);
    expect([code, times(stderr, 'cannot start'), app.stored().length]).toEqual([1, 1, 1]);
    const { report } = JSON.parse(app.stored()[0].text);

    sentry.actOut('ok');
    expect(await app.run('next.mjs', options)).toMatchObject({ code: 0, stderr: '' });
    expect(sentry.reports).toMatchObject([{ id: report.id, level: 'fatal' }]);
    expect(app.stored()).toEqual([]);
  });

  test('the SDK is not loaded until there is something to report', async () => {
    const { dsn } = await start(mockSentry);
    const app = createApp({
      'app.mjs': `
        import { capture } from 'causeline';
        console.log(!!globalThis.__SENTRY__);
        capture(new Error('handled'));
        console.log(!!globalThis.__SENTRY__);`,
    });
    const ended = await app.run('app.mjs', { flags, env: { SENTRY_DSN: dsn } });
    expect(ended).toMatchObject({ stdout: 'false\ntrue\n', stderr: '' });
  });

  test("the SDK is the one beside the app's script, where Causeline cannot see it", async () => {
    const sentry = await start(mockSentry);
    const app = isolatedApp(
      { 'api/app.mjs': CRASH },
      { 'api/node_modules/@sentry/node': 'sentry-node-9' },
    );
    await app.run('api/app.mjs', { flags, env: { SENTRY_DSN: sentry.dsn } });
    expect(chains(sentry)).toEqual([['cannot start', 'no config']]);
    expect(sentry.reports[0].event.sdk.version).toMatch(/^9\./);
  });

  test.each([
    ['11', '@sentry/node'],
    ['10', 'sentry-node-10'],
  ])("the app's own client of Sentry %s is kept, and gets one report", async (_, name) => {
    const sentry = await start(mockSentry);
    const app = isolatedApp(
      {
        'app.mjs': `
          import * as Sentry from '@sentry/node';
          Sentry.init({ release: 'shop@2' });
          Sentry.setUser({ id: '7' });
          setTimeout(() => { ${CRASH} });`,
      },
      { 'node_modules/@sentry/node': name },
    );
    const { code, stderr } = await app.run('app.mjs', { flags, env: { SENTRY_DSN: sentry.dsn } });
    expect([code, times(stderr, 'cannot start')]).toEqual([1, 1]);
    expect(stderr).not.toContain('Causeline:');
    expect(sentry.reports).toMatchObject([
      { rootCause: { message: 'no config' }, event: { release: 'shop@2', user: { id: '7' } } },
    ]);
  });
});

describe("the first error that the app's own Sentry client catches too arrives once, redacted", () => {
  const IMPORT = `import * as Sentry from '@sentry/node';`;
  const ERROR = `new Error('password=' + ['hunter', 22].join(''), { cause: new Error('root') })`;
  const REJECT = `Promise.reject(${ERROR});`;
  const CHAIN = ['password=[redacted]', 'root'];

  async function sent(files, { before = [], links } = {}) {
    const sentry = await start(mockSentry);
    const app = links ? isolatedApp(files, links) : createApp(files);
    const env = { SENTRY_DSN: sentry.dsn };
    const { stderr } = await app.run(Object.keys(files)[0], { flags: [...before, ...flags], env });
    expect(stderr).not.toContain('Causeline:');
    expect(JSON.stringify(sentry.reports)).not.toContain('hunter22');
    return chains(sentry);
  }

  test.each(['@sentry/node', 'sentry-node-10', 'sentry-node-9'])(
    'a rejection, with %s',
    async (name) => {
      const files = { 'app.mjs': `${IMPORT} Sentry.init(); ${REJECT}` };
      expect(await sent(files, { links: { 'node_modules/@sentry/node': name } })).toEqual([CHAIN]);
    },
  );

  test('in CommonJS', async () => {
    expect(await sent({ 'app.cjs': `require('@sentry/node').init(); ${REJECT}` })).toEqual([CHAIN]);
  });

  test('when an earlier preload set the client up', async () => {
    const files = { 'app.mjs': REJECT, 'setup.mjs': `${IMPORT} Sentry.init();` };
    expect(await sent(files, { before: ['--import', './setup.mjs'] })).toEqual([CHAIN]);
  });

  test("when the client replaces the preload's", async () => {
    const source = `${IMPORT}
      import { capture, flush } from 'causeline';
      capture(new Error('early'));
      await flush(20_000);
      Sentry.init();
      ${REJECT}`;
    expect(await sent({ 'app.mjs': source })).toEqual([['early'], CHAIN]);
  });

  test('in Fastify', async () => {
    const source = `${IMPORT}
      import { fastifyErrors } from 'causeline/frameworks';
      Sentry.init();
      const app = (await import('fastify')).default();
      app.register(fastifyErrors()).get('/', () => { throw ${ERROR}; });
      await fetch(await app.listen({ port: 0, host: '127.0.0.1' }));
      await app.close();`;
    expect(await sent({ 'app.mjs': source })).toEqual([CHAIN]);
  });
});

describe('with a provider that the app registers', () => {
  test('a crash goes to the collector, and Node prints it', async () => {
    const collector = await start(mockOtlp);
    const app = createApp({ 'app.mjs': OTEL + CRASH });
    const { code, stderr } = await app.run('app.mjs', { flags, env: { COLLECTOR: collector.url } });
    expect([code, times(stderr, 'cannot start')]).toEqual([1, 1]);
    expect(stderr).not.toContain('Caused by');
    expect(chains(collector)).toEqual([['cannot start', 'no config']]);
  });

  test('and SENTRY_DSN too, each gets the crash under one id', async () => {
    const [collector, sentry] = [await start(mockOtlp), await start(mockSentry)];
    const env = { COLLECTOR: collector.url, SENTRY_DSN: sentry.dsn };
    await createApp({ 'app.mjs': OTEL + CRASH }).run('app.mjs', { flags, env });
    expect(chains(sentry)).toEqual([['cannot start', 'no config']]);
    expect(collector.reports.map(({ id }) => id)).toEqual([sentry.reports[0].id]);
  });
});

describe("the app's own init", () => {
  const INIT = `
    import { init } from 'causeline';
    init({ adapters: [{ name: 'mine', send: (report) => console.log(report.links[1].message) }] });`;

  test.each([
    ['takes over from the preload', { 'app.mjs': INIT + CRASH }, flags],
    [
      'stands if it came first',
      { 'app.mjs': CRASH, 'setup.mjs': INIT },
      ['--import', './setup.mjs', ...flags],
    ],
  ])('%s', async (_, files, flags) => {
    const sentry = await start(mockSentry);
    const ended = await createApp(files).run('app.mjs', { flags, env: { SENTRY_DSN: sentry.dsn } });
    expect(ended).toMatchObject({ code: 1, stdout: 'no config\n' });
    expect(times(ended.stderr, 'cannot start')).toBe(1);
    expect(sentry.bodies).toEqual([]);
  });
});
