// Apps whose hooks and adapters share their sockets. Each must do just what it does with no reporter.

import { connect, createServer } from 'node:net';
import { describe, expect, test } from 'vitest';
import { closing, createApp } from '../support/app.js';
import { hostOf, silentHost, slowHost } from '../support/hosts.js';
import { NODES } from '../support/nodes.js';
import { randomFrom, seeds } from '../support/seeds.js';
import { VENDORS } from '../support/vendors.js';

const [WEBHOOK, SENTRY, OTEL] = VENDORS;

/** Each gives `query(path, ms)`, which the app and its reporter both call. */
const POOLS = {
  'one agent with one socket': `const agent = new http.Agent({ keepAlive: true, maxSockets: 1 });
    const query = (path, ms) => post(BACKEND + path + '?ms=' + ms, { agent });`,
  'the global agent': `const agent = http.globalAgent;
    const query = (path, ms) => post(BACKEND + path + '?ms=' + ms, { agent });`,
  fetch: `const agent = new http.Agent({ keepAlive: true });
    const query = async (path, ms) => (await fetch(BACKEND + path + '?ms=' + ms)).text();`,
  "a pool that refs and unrefs, as a database driver's does": `const agent = new http.Agent();
    const socket = net.connect(new URL(BACKEND).port, '127.0.0.1').unref();
    let last = Promise.resolve();
    const query = (path, ms) => (last = last.then(async () => {
      socket.ref().write('GET ' + path + '?ms=' + ms + ' HTTP/1.1\\r\\nHost: x\\r\\n\\r\\n');
      const [answer] = await once(socket, 'data');
      socket.unref();
      return String(answer).split('\\n').at(-1);
    }));`,
};

const ownAdapter = (send) => ({
  ...WEBHOOK,
  adapter: ({ url }) => `{ name: 'own', destination: () => '${url}', send: ${send(url)} }`,
});

const REPORTERS = {
  'beforeSend asks the pool': {
    ...SENTRY,
    adapter: ({ dsn }) =>
      `sentry(Sentry, { dsn: '${dsn}', release: '1', beforeSend: (event) => query('/hook', 0).then(() => event) })`,
  },
  "the exporter has the app's agent": {
    ...OTEL,
    imports: ({ url }) => `import { otel } from 'causeline/otel';
      import { OTLPTraceExporter } from '@opentelemetry/exporter-trace-otlp-http';
      import { BatchSpanProcessor, NodeTracerProvider } from '@opentelemetry/sdk-trace-node';
      const exporter = new OTLPTraceExporter({ url: '${url}/v1/traces', httpAgentOptions: () => agent });
      new NodeTracerProvider({ spanProcessors: [new BatchSpanProcessor(exporter)] }).register();`,
  },
  "an adapter has the app's agent": ownAdapter(
    (url) =>
      `(report, _, __, signal) => post('${url}', { agent, signal }, JSON.stringify(report)).then(() => {})`,
  ),
  'an adapter asks the pool': ownAdapter(
    (url) =>
      `(report, _, __, signal) => query('/hook', 0).then(() => fetch('${url}', { method: 'POST', body: JSON.stringify(report), signal })).then(() => {})`,
  ),
};

/** Each gives the host that stands between an app and its vendor's mock. */
const NETWORKS = {
  healthy: (host) => host,
  slow: (host) =>
    hostOf(
      createServer((socket) => {
        const target = connect(host.split(':')[1], '127.0.0.1').on('error', () => {});
        setTimeout(() => socket.pipe(target).pipe(socket), 500);
      }),
    ),
  silent: silentHost,
  refusing: () => '127.0.0.1:4',
};

const STEPS = [
  (n) => `capture(new Error('step ${n}'));`,
  (n) => `console.log(await query('/quick${n}', 0));`,
  // Longer than `flushTimeout`, so a socket that has lost its hold would end the app in the middle.
  (n) => `console.log(await query('/slow${n}', 600));`,
  (n) => `void query('/aside${n}', 300).then(() => (process.exitCode = 3));`,
];

async function expectAsControl({ pool, reporter, network, steps }, runtime) {
  const vendor = REPORTERS[reporter];
  const mock = closing(await vendor.mock());
  const { host } = new URL(mock.url);
  const through = await NETWORKS[network](host);
  const addresses = { url: mock.url.replace(host, through), dsn: mock.dsn?.replace(host, through) };
  const source = (bootstrap) => `import { once } from 'node:events';
    import http from 'node:http';
    import net from 'node:net';
    import { text } from 'node:stream/consumers';
    const BACKEND = process.env.BACKEND;
    const post = (url, options, body) => new Promise((resolve, reject) =>
      http.request(url, { method: 'POST', ...options }, (answer) => resolve(text(answer))).on('error', reject).end(body));
    ${POOLS[pool]}
    ${bootstrap}
    ${steps.join('\n')}
    console.log('finished');`;
  const app = createApp({
    'control.mjs': source('const capture = () => {};'),
    'ours.mjs': source(`import { init, capture } from 'causeline'; ${vendor.imports(addresses)}
      init({ adapters: [${vendor.adapter(addresses)}], flushTimeout: 200 });`),
  });
  const options = { runtime, env: { BACKEND: `http://${await slowHost()}` } };
  const [control, ours] = await Promise.all(
    ['control.mjs', 'ours.mjs'].map((script) => app.run(script, options)),
  );
  const about = `${pool}; ${reporter}; ${network}; ${steps.join(' ')}\n${ours.stderr}`;
  expect(control.stdout, control.stderr).toMatch(/finished\n$/);
  expect([ours.code, ours.stdout], about).toEqual([control.code, control.stdout]);
  expect(mock.reports.length + app.stored().length, about).toBeGreaterThan(0);
}

describe.each(NODES)('on $name, a job finishes when', ({ path }) => {
  const steps = [STEPS[1](0), STEPS[0](1), STEPS[2](2), STEPS[2](3)];
  const [agent, , , driver] = Object.keys(POOLS);
  test.each([
    ['beforeSend asks the pool', driver, 'silent'],
    ['beforeSend asks the pool', agent, 'silent'],
    ["an adapter has the app's agent", agent, 'healthy'],
    ["the exporter has the app's agent", agent, 'silent'],
  ])('%s (%s), and the vendor is %s', (reporter, pool, network) =>
    expectAsControl({ pool, reporter, network, steps }, path),
  );
});

function generate(seed) {
  const random = randomFrom(seed);
  const pick = (items) => items[Math.floor(random() * items.length)];
  const [pool, reporter, network] = [POOLS, REPORTERS, NETWORKS].map((table) =>
    pick(Object.keys(table)),
  );
  const steps = Array.from({ length: 5 }, (_, index) => pick(STEPS)(index));
  return { pool, reporter, network, steps: steps.toSpliced(pick([0, 1, 2]), 0, STEPS[0]('x')) };
}

// Four at once, since they mostly wait.
const batches = seeds(24).flatMap((_, at, all) => (at % 4 ? [] : [[all.slice(at, at + 4)]]));
test.each(batches)('generated apps %j do as their controls do', async (batch) => {
  await Promise.all(
    batch.map((seed) => expectAsControl(generate(seed), NODES[seed % NODES.length].path)),
  );
});
