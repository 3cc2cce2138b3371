// The contract of `requestAtExit`, and the ways to fall back from it.

import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:https';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { beforeEach, describe, expect, test } from 'vitest';
import { closing, createApp } from '../support/app.js';
import { arrivals } from '../support/vendors.js';
import { mockWebhook, webhookAdapter } from '../support/webhook.js';

const CRASH = "setImmediate(() => console.log('ran on')); throw new Error('bo' + 'om');";
const EXIT = "capture(new Error('boom')); process.exit();";
const NEVER = 'send: () => new Promise(() => {})';

let mock;
beforeEach(async () => {
  mock = closing(await mockWebhook());
});

const sourceOf = (
  adapters,
  script,
  options = '',
) => `import { init, capture, flush } from 'causeline';
  const url = '${mock.url}';
  init({ adapters: [${adapters}], flushTimeout: 600_000, ${options} });
  ${script}`;

async function run(members, script, { options, files, ...runOptions } = {}) {
  const source = sourceOf(webhookAdapter(mock.url, members), script, options);
  const app = createApp({ ...files, 'app.mjs': source });
  return { ...(await app.run('app.mjs', runOptions)), stored: app.stored().length };
}

test('a crash is not given to send, and its request has the context and the headers', async () => {
  const { stdout } = await run(
    `send: () => console.log('send'), context: () => 'u7',
    requestAtExit: (report, user) => ({ url, headers: { user }, body: Buffer.from(JSON.stringify(report)) })`,
    CRASH,
  );
  expect([stdout, mock.reports[0].request.headers.user]).toEqual(['', 'u7']);
});

test.each([
  ["'delivered'", 0],
  ['[]', 0],
  ["'refused'", 0],
  ["'retry'", 1],
  ['({ retryAfterMs: 5 })', 1],
])('the answer %s posts nothing, and leaves %i stored', async (answer, count) => {
  const ended = await run(`requestAtExit: () => ${answer}`, CRASH);
  expect([ended.code, ended.stdout, ended.stored, mock.reports]).toEqual([1, '', count, []]);
});

test('of several requests, only the one that failed is made again', async () => {
  mock.actOut({ status: 503 }, 1);
  const { stored } = await run(
    "requestAtExit: (report) => ['?a', '?b'].map((query) => ({ url: url + query, body: JSON.stringify(report) }))",
    CRASH,
  );
  expect([mock.reports.map(({ request }) => request.url).sort(), stored]).toEqual([
    ['/reports?a', '/reports?b'],
    0,
  ]);
});

test("an adapter may read the vendor's answer, and give its reason", async () => {
  const { stored, stderr } = await run(
    `${NEVER}, requestAtExit: (report) => ({ url, body: JSON.stringify(report), outcome({ body }, explain) {
      explain({ reason: 'it said ' + new TextDecoder().decode(body), advice: 'Check your plan' });
      return 'retry';
    } })`,
    EXIT,
  );
  expect(stored).toBe(1);
  expect(stderr).toMatch(/^Causeline: .*status 200, it said answer\. Check your plan\. They wait/);
});

test('a redirect is not taken for a refusal', async () => {
  mock.actOut({ status: 307 });
  expect((await run(NEVER, EXIT)).stored).toBe(1);
});

describe('the crash is sent with the app running', () => {
  test.each([
    ['declines', 'requestAtExit: () => undefined', /^$/],
    ['has no such member at the moment', 'get requestAtExit() {}', /^$/],
    ['throws', "requestAtExit() { throw new Error('bug'); }", /adapter threw.*bug/],
    ['is async', 'async requestAtExit() {}', /must return \{ url, body \} at once/],
    ['gives no address', "requestAtExit: () => ({ body: '' })", /must return \{ url, body \}/],
  ])('if the adapter %s', async (_, members, warning) => {
    const { code, stdout, stderr, stored } = await run(members, CRASH);
    expect([code, stdout, arrivals(mock), stored]).toEqual([1, 'ran on\n', ['fatal boom'], 0]);
    expect(/^Causeline.*/m.exec(stderr)?.[0] ?? '').toMatch(warning);
  });

  test.each([
    [
      'threads are not allowed',
      { flags: ['--experimental-permission', '--allow-fs-read=*', '--allow-fs-write=*'] },
    ],
    [
      'Node is told to use a proxy',
      { env: { NODE_USE_ENV_PROXY: '1', HTTPS_PROXY: 'http://127.0.0.1:4' } },
    ],
  ])('if %s', async (_, runOptions) => {
    const { code, stdout } = await run('', CRASH, runOptions);
    expect([code, stdout, arrivals(mock)]).toEqual([1, 'ran on\n', ['fatal boom']]);
  });

  test('only until the first attempt has failed', async () => {
    mock.actOut({ status: 503 });
    const { code, stderr, stored } = await run('requestAtExit: undefined', CRASH);
    expect([code, mock.rejected.length, stored]).toEqual([1, 1, 1]);
    expect(stderr).toMatch(/^Causeline: .*status 503.*\n(?:[^]*\n)?Error: boom\n/);
  });

  test('for one adapter, while the thread posts for another', async () => {
    const adapters = ['', 'requestAtExit: undefined'].map((members, index) =>
      webhookAdapter(`${mock.url}?${index}`, members),
    );
    const app = createApp({ 'app.mjs': sourceOf(adapters, CRASH) });
    expect([(await app.run('app.mjs')).code, mock.reports.length, app.stored()]).toEqual([
      1,
      2,
      [],
    ]);
  });
});

test('an exit does not wait again for what a flush has just waited for', async () => {
  const { stdout, stored } = await run(
    `${NEVER}, requestAtExit: () => void console.log('asked')`,
    "capture('x'); await flush(); process.exit();",
    { options: 'flushTimeout: 500' },
  );
  expect([stdout, stored]).toEqual(['', 1]);
});

test('the wait ends though the app has stopped the clocks', async () => {
  mock.actOut('hang');
  const stop = 'Date.now = performance.now = () => 1e12;';
  expect((await run(NEVER, stop + EXIT, { options: 'flushTimeout: 500' })).code).toBe(0);
});

test('a process with nothing to send starts no thread, and preloads do not run in one', async () => {
  const files = {
    'preload.cjs': `const threads = require('node:worker_threads');
      const say = (text) => require('node:fs').writeSync(1, text + '\\n');
      say('preload');
      threads.Worker = class extends threads.Worker { constructor(...args) { super(...args); say('thread'); } };`,
  };
  const env = { NODE_OPTIONS: '--require ./preload.cjs' };
  expect((await run('', 'process.exit();', { files, env })).stdout).toBe('preload\n');
  expect((await run('', EXIT, { files, env })).stdout).toBe('preload\nthread\n');
});

test.each(['esm', 'cjs'])('it works from a minified %s bundle', async (format) => {
  const app = createApp({ 'app.mjs': sourceOf(webhookAdapter(mock.url), CRASH) });
  const bundle = `bundle.${format === 'esm' ? 'mjs' : 'cjs'}`;
  buildSync({
    entryPoints: [join(app.folder, 'app.mjs')],
    outfile: join(app.folder, bundle),
    format,
    platform: 'node',
    bundle: true,
    minify: true,
    keepNames: true,
  });
  const { code, stdout } = await app.run(bundle);
  expect([code, stdout, arrivals(mock)]).toEqual([1, '', ['fatal boom']]);
});

test('a private certificate is trusted only if the adapter or Node is given it', async () => {
  const app = createApp();
  const [key, cert] = ['key.pem', 'cert.pem'].map((name) => join(app.folder, name));
  const subject = '-subj /CN=test -addext subjectAltName=IP:127.0.0.1';
  const request = `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes ${subject}`;
  execFileSync('openssl', [...request.split(' '), '-keyout', key, '-out', cert], {
    stdio: 'ignore',
  });
  const pem = { key: readFileSync(key), cert: readFileSync(cert, 'utf8') };
  mock = closing(await mockWebhook(createServer(pem), 'https'));

  for (const script of [EXIT, "capture('x');"]) {
    const { stderr, stored } = await run('', script);
    expect([stderr, stored]).toEqual([
      expect.stringMatching(/^Causeline: .*TLS certificate.*NODE_EXTRA_CA_CERTS.*\n$/),
      1,
    ]);
  }
  await run(NEVER, EXIT, { env: { NODE_EXTRA_CA_CERTS: cert } });
  await run(
    `requestAtExit: (report) => ({ url, body: JSON.stringify(report), tls: { ca: ${JSON.stringify(pem.cert)} } })`,
    CRASH,
  );
  expect(arrivals(mock)).toEqual(['error boom', 'fatal boom']);
});

describe('the print of a crash', () => {
  test("says where a module's syntax error is", async () => {
    const files = { 'broken.mjs': '\nconst a = ;' };
    const { code, stderr } = await run('', "await import('./broken.mjs');", { files });
    expect([code, stderr, mock.reports.length]).toEqual([
      1,
      expect.stringMatching('broken.mjs:2'),
      1,
    ]);
  });

  test('says where an error event was emitted', async () => {
    const { stderr } = await run('', "process.stdin.emit('error', new Error('boom'));");
    expect(stderr).toMatch(/\nError: boom\n[^]*Emitted 'error' event on/);
  });

  test.each([
    ['sets the code', 'process.exitCode = 9;', 9],
    ['throws', "throw new Error('late');", 1],
  ])('is followed by the exit code of Node when an exit listener %s', async (_, body, code) => {
    expect((await run('', `process.on('exit', () => { ${body} }); ${CRASH}`)).code).toBe(code);
  });
});
