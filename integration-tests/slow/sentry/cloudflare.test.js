// Runs Workers in the real workerd, whose only way out leads to the receiver.

import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { test } from 'node:test';
import { build } from 'esbuild';
import { startReceiver, titlesOf } from '../../sentry/receiver.js';
import { until } from './until.js';

const WORKERD = createRequire(import.meta.url)('workerd').default;

const config = ({ url }) => `using Workerd = import "/workerd/workerd.capnp";
  const config :Workerd.Config = (
    services = [
      (name = "receiver", external = (address = "${new URL(url).host}", http = ())),
      (name = "shop", worker = (
        modules = [(name = "worker.js", esModule = embed "worker.js")],
        compatibilityDate = "2026-06-01",
        compatibilityFlags = ["nodejs_compat"],
        globalOutbound = "receiver",
      )),
    ],
    sockets = [(name = "http", address = "127.0.0.1:0", http = (), service = "shop")],
  );`;

const worker = (dsn, { setUp = '', options = '', wrap = '' }) => `
  import * as Sentry from '@sentry/cloudflare';
  import { capture, flush, init } from 'causeline';
  import { serverless } from 'causeline/frameworks';
  import { sentry, sentryIntegration } from 'causeline/sentry';
  const dsn = '${dsn}';
  ${setUp}
  const report = ${setUp ? 'capture' : 'Sentry.captureException'};
  async function handle(request) {
    const [, path, id] = new URL(request.url).pathname.split('/');
    const error = new Error(path + ' ' + id, { cause: new TypeError(id + ': Bearer ' + 'abcdef'.repeat(3)) });
    if (path === 'thrown') throw error;
    await scheduler.wait(20);
    report(error, path === 'ignored' ? { fingerprint: [id] } : undefined);
    return Response.json(path === 'ignored' || (await flush(30_000)));
  }
  export default Sentry.withSentry(() => ({ dsn, ignoreErrors: ['ignored'], ${options} }), { fetch: ${wrap}(handle) });`;

async function serve(context, form) {
  const receiver = await startReceiver();
  const folder = mkdtempSync(join(tmpdir(), 'causeline-workerd-'));
  writeFileSync(join(folder, 'config.capnp'), config(receiver));
  await build({
    stdin: { contents: worker(receiver.dsn, form), resolveDir: import.meta.dirname },
    outfile: join(folder, 'worker.js'),
    bundle: true,
    format: 'esm',
    conditions: ['workerd', 'worker', 'browser'],
    external: ['node:*', 'cloudflare:*'],
    logLevel: 'error',
  });
  const child = spawn(WORKERD, ['serve', 'config.capnp', '--control-fd=3'], {
    cwd: folder,
    stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
  });
  context.after(() => {
    child.kill('SIGKILL');
    receiver.close();
    rmSync(folder, { recursive: true });
  });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (output += text));
  const [said] = await Promise.race([once(child.stdio[3], 'data'), once(child, 'close')]);
  assert.ok(Buffer.isBuffer(said), `workerd did not start: ${output}`);
  const request = async (path) => {
    const response = await fetch(`http://127.0.0.1:${JSON.parse(said).port}${path}`);
    return response.ok ? response.json() : response.status;
  };
  return { receiver, request, warnings: () => output.match(/Causeline:.*/g) ?? [] };
}

const ADAPTER = 'init({ adapters: [sentry(Sentry)] });';
const FORMS = {
  plain: {},
  'sentryIntegration()': { options: 'integrations: [sentryIntegration()]' },
  'sentry(Sentry)': { setUp: ADAPTER },
  'sentry(Sentry), with serverless': { setUp: ADAPTER, wrap: 'serverless' },
  'sentry(Sentry), with a client for each request': {
    setUp: ADAPTER,
    options: 'cacheClient: false',
  },
  'sentry(Sentry, options)': { setUp: 'init({ adapters: [sentry(Sentry, { dsn })] });' },
};

for (const [name, form] of Object.entries(FORMS)) {
  test(`${name}: each failure is one event, of its own request`, async (context) => {
    const { receiver, request, warnings } = await serve(context, form);
    assert.equal(await request('/thrown/0'), 500);
    // More than may be in flight at once. Each must be settled before its request is over.
    for (let id = 0; id < 20; id++) await request(`/ignored/${id}`);
    assert.deepEqual(await Promise.all([1, 2, 3].map((id) => request(`/handled/${id}`))), [
      true,
      true,
      true,
    ]);
    assert.equal(await request('/thrown/4'), 500);
    await until(() => receiver.all('event').length >= 5);
    assert.equal(await request('/handled/5'), true);
    await until(() => receiver.all('event').length >= 6);

    const token = name === 'plain' ? 'abcdef'.repeat(3) : '[redacted]';
    const paths = ['handled/1', 'handled/2', 'handled/3', 'handled/5', 'thrown/0', 'thrown/4'];
    assert.deepEqual(
      receiver
        .all('event')
        .map((event) => [new URL(event.request.url).pathname, ...titlesOf(event)])
        .sort(),
      paths.map((path) => [
        `/${path}`,
        `TypeError: ${path.at(-1)}: Bearer ${token}`,
        `Error: ${path.replace('/', ' ')}`,
      ]),
    );
    assert.deepEqual(
      warnings().map((warning) => /Give them to the SDK's withSentry/.test(warning) || warning),
      name === 'sentry(Sentry, options)' ? [true] : [],
    );
  });
}
