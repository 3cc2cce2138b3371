// As a process ends, a request is made as the app's exporter would make it, or else left to the exporter.

import { once } from 'node:events';
import * as http from 'node:http';
import * as https from 'node:https';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { gunzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { describe, expect, test } from 'vitest';
import { closing, createApp } from '../support/app.js';
import { makeCertificate } from '../support/hosts.js';

/** If a promise runs after its crash, it prints `ran`. */
const scriptOf = ({
  options = '',
  exporter = 'new Exporter(options)',
  processor = 'batch',
  before = '',
  end = 'setTimeout(crash, 200);',
}) => `
  const { OTLPTraceExporter: Exporter } = require('@opentelemetry/exporter-trace-otlp-http');
  const { BatchSpanProcessor, NodeTracerProvider } = require('@opentelemetry/sdk-trace-node');
  const { otel } = require('causeline/otel');
  ${before}
  const options = { url: process.env.COLLECTOR, ${options} };
  const batch = new BatchSpanProcessor(${exporter});
  new NodeTracerProvider({ spanProcessors: [${processor}] }).register();
  require('causeline').init({ adapters: [otel()], flushTimeout: 60_000 });
  function crash() {
    queueMicrotask(() => console.log('ran'));
    throw new Error('disk full');
  }
  ${end}`;

async function listen(server = http.createServer(), scheme = 'http', key) {
  const requests = [];
  server.on('request', async (request, response) => {
    const { headers, url } = request;
    const bytes = await buffer(request);
    const body = String(headers['content-encoding'] === 'gzip' ? gunzipSync(bytes) : bytes);
    if (key && headers['x-key'] !== key) return response.writeHead(401).end();
    requests.push({ url, headers, body });
    response.end('{}');
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  closing({ close: () => void server.close().closeAllConnections() });
  return { requests, COLLECTOR: `${scheme}://127.0.0.1:${server.address().port}/in?key=1` };
}

const CRASH = { url: '/in?key=1', body: expect.stringContaining('disk full') };

test.each([
  ['as it is installed', false],
  ['in a minified bundle', true],
])('the exporter %s gives its headers and compression', async (_, isBundled) => {
  const { requests, COLLECTOR } = await listen();
  const options =
    "headers: { 'x-key': 'app', 'x-count': 2 }, compression: 'gzip', userAgent: 'shop/1', keepAlive: false";
  const app = createApp({ 'app.cjs': scriptOf({ options }) });
  const [source, outfile] = ['app.cjs', 'bundle.cjs'].map((name) => join(app.folder, name));
  if (isBundled)
    await build({ entryPoints: [source], outfile, bundle: true, minify: true, platform: 'node' });

  const env = { COLLECTOR, OTEL_EXPORTER_OTLP_HEADERS: 'x-key=env,x-tenant=a%20b' };
  expect(await app.run(isBundled ? outfile : source, { env })).toMatchObject({
    code: 1,
    stdout: '',
  });
  const headers = {
    'x-key': 'app',
    'x-count': '2',
    'x-tenant': 'a b',
    'content-type': 'application/json',
    'content-encoding': 'gzip',
    'user-agent': 'shop/1 OTel-OTLP-Exporter-JavaScript',
  };
  expect([requests, app.stored()]).toMatchObject([[{ ...CRASH, headers }], []]);
});

test.each(['options', 'environment'])('a client certificate from the %s is used', async (from) => {
  const options =
    "httpAgentOptions: { ca: read('cert.pem'), cert: read('cert.pem'), key: read('key.pem') }";
  const before = "const read = require('node:fs').readFileSync;";
  const app = createApp({ 'app.cjs': scriptOf(from === 'options' ? { options, before } : {}) });
  const { key, cert } = makeCertificate(app.folder);
  const { requests, COLLECTOR } = await listen(
    https.createServer({ key, cert, ca: cert, requestCert: true }),
    'https',
  );

  const files = from === 'environment' && {
    OTEL_EXPORTER_OTLP_CERTIFICATE: 'cert.pem',
    OTEL_EXPORTER_OTLP_CLIENT_CERTIFICATE: 'cert.pem',
    OTEL_EXPORTER_OTLP_CLIENT_KEY: 'key.pem',
  };
  const { stdout } = await app.run('app.cjs', { env: { COLLECTOR, ...files } });
  expect([requests, stdout]).toMatchObject([[CRASH], '']);
});

test.each([
  [
    'a crash before any promise has run',
    { options: "headers: { 'x-key': 'app' }", end: 'crash();' },
    { 'x-key': 'app' },
  ],
  [
    'an agent of its own class',
    { options: "httpAgentOptions: () => new (class extends require('node:http').Agent {})()" },
  ],
  [
    'an agent option that is no plain data',
    { options: "httpAgentOptions: { lookup: require('node:dns').lookup }" },
  ],
  ['global-agent', { before: 'globalThis.GLOBAL_AGENT = {};' }],
  [
    'a subclass with its own export',
    {
      exporter:
        'new (class extends Exporter { export(...args) { super.export(...args); } })(options)',
    },
  ],
  [
    'a wrapped exporter',
    {
      exporter:
        '((inner) => ({ export: (...args) => inner.export(...args), shutdown() {} }))(new Exporter(options))',
    },
  ],
  [
    'a processor that hides its exporter',
    {
      processor:
        '{ onStart() {}, onEnd: (span) => batch.onEnd(span), forceFlush: () => batch.forceFlush() }',
    },
  ],
])('with %s, the app runs on and the exporter sends', async (_, parts, headers = {}) => {
  const { requests, COLLECTOR } = await listen();
  const app = createApp({ 'app.cjs': scriptOf(parts) });
  expect(await app.run('app.cjs', { env: { COLLECTOR } })).toMatchObject({
    code: 1,
    stdout: 'ran\n',
  });
  expect([requests, app.stored()]).toMatchObject([[{ ...CRASH, headers }], []]);
});

describe('at a collector that wants a key,', () => {
  const runWith = async (parts, env) => {
    const { requests, COLLECTOR } = await listen(undefined, undefined, 'fresh');
    const app = createApp({ 'app.cjs': scriptOf(parts) });
    const { stdout } = await app.run('app.cjs', { env: { COLLECTOR, ...env } });
    return { arrived: requests.length, stored: app.stored().length, isFrozen: stdout === '' };
  };
  const EXIT = "require('causeline').capture(new Error('disk full')); process.exit();";

  test("headers from the app's function are asked for ahead of time", async () => {
    expect(await runWith({ options: "headers: async () => ({ 'x-key': await 'fresh' })" })).toEqual(
      { arrived: 1, stored: 0, isFrozen: true },
    );
  });

  test('a token that has run out since is renewed by the exporter', async () => {
    const before = "const keys = ['stale', 'fresh'];";
    const options = "headers: async () => ({ 'x-key': keys.shift() })";
    expect(await runWith({ before, options })).toEqual({ arrived: 1, stored: 0, isFrozen: false });
  });

  test("an exit before any promise has run has the environment's headers", async () => {
    const env = { OTEL_EXPORTER_OTLP_TRACES_HEADERS: 'x-key=fresh' };
    expect(await runWith({ end: EXIT }, env)).toMatchObject({ arrived: 1, stored: 0 });
  });

  test('and keeps its report if those were not enough', async () => {
    const parts = { options: "headers: { 'x-key': 'fresh' }", end: EXIT };
    expect(await runWith(parts)).toMatchObject({ arrived: 0, stored: 1 });
  });
});

test('no inspector is used, and no function is read as text', async () => {
  const { requests, COLLECTOR } = await listen();
  const before = `const { toString } = Function.prototype;
    require('node:inspector').Session.prototype.connect = () => console.log('inspector');
    Function.prototype.toString = function () {
      if (/^async/.test(toString.call(this))) console.log('source');
      return toString.call(this);
    };`;
  const { stdout } = await createApp({ 'app.cjs': scriptOf({ before }) }).run('app.cjs', {
    env: { COLLECTOR },
  });
  expect([requests, stdout]).toMatchObject([[CRASH], '']);
});
