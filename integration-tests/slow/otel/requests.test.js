import { describe, expect, test } from 'vitest';
import { PROTOCOLS } from './collector.js';
import { openShop } from './shop.js';

const SECRETS = /hunter22|swordfish1|t0ps3cret/g;
const PATHS = ['/orders/7?token=t0ps3cret', '/missing', '/handled/1', '/invalid'];
const CHAIN = [{ type: 'Error' }, { type: 'TypeError' }, { data: { code: 'ECONNREFUSED' } }];
const INVALID = { links: [{ type: 'SyntaxError' }] };

async function browse(protocol, causeline) {
  const shop = await openShop(protocol, { causeline });
  const statuses = [];
  for (const path of PATHS) statuses.push(await shop.visit(path));
  return { ...shop, statuses, ...(await shop.close()) };
}

const isOurs = ({ attributes }) => 'causeline.id' in attributes;
const isOurLayer = ({ name }) => name === 'middleware - causeline';
const serverSpans = (shop) => shop.spans().filter(({ kind }) => kind === 'server');
const ours = (shop) => shop.reports.filter(({ id }) => id);

/** What a team has from its instrumentations: each span, its health and its events. */
const outlineOf = (shop) =>
  shop
    .spans()
    .filter((span) => !isOurLayer(span))
    .map(({ name, kind, isFailed, attributes, events }) =>
      JSON.stringify([
        name,
        kind,
        isFailed,
        attributes['http.response.status_code'],
        attributes['error.type'],
        events.filter((event) => !isOurs(event)).map((event) => event.name),
      ]),
    )
    .sort();

describe.each(PROTOCOLS)('over %s', (protocol) => {
  test('the shop keeps all that the plain SDK gave it, and gains one event for each failure', async () => {
    const plain = await browse(protocol);
    const shop = await browse(protocol, {});

    expect([plain.statuses, plain.code]).toEqual([[500, 404, 200, 422], 0]);
    expect([shop.statuses, shop.code, shop.stderr]).toEqual([plain.statuses, 0, plain.stderr]);
    expect(outlineOf(shop)).toEqual(outlineOf(plain));
    expect(shop.wire().match(SECRETS).sort()).toEqual(plain.wire().match(SECRETS).sort());

    const ourEvents = ['exception.cause', 'exception.cause', 'exception'];
    expect(
      serverSpans(shop).map((span) => [span.name, span.isFailed, span.events.map((e) => e.name)]),
    ).toEqual([
      ['GET /orders/:id', true, ourEvents],
      ['GET /missing', false, []],
      ['GET /handled/:id', false, ourEvents],
      ['GET /invalid', false, ['exception']],
    ]);
    expect(ours(shop)).toMatchObject([
      { handled: false, links: CHAIN, attributes: { 'exception.escaped': true } },
      { handled: true, links: CHAIN, attributes: { 'http.route': '/handled/:id' } },
      INVALID,
    ]);
    expect(shop.spans().filter(isOurLayer)).toMatchObject(Array(3).fill({ events: [] }));
    expect(shop.stored()).toEqual([]);

    const redacted = await browse(protocol, { redacting: true });
    expect(redacted.wire()).not.toMatch(SECRETS);
    expect(redacted.wire()).toContain('@db/main');
    expect([outlineOf(redacted), redacted.stderr]).toEqual([outlineOf(plain), '']);
    expect(ours(redacted)).toMatchObject([{ links: CHAIN }, { links: CHAIN }, INVALID]);
  });

  test('a crash, of which the plain SDK sends nothing, arrives once on its server span', async () => {
    const plain = await openShop(protocol);
    const shop = await openShop(protocol, { causeline: {} });
    for (const each of [plain, shop]) await each.visit('/crash/7?token=t0ps3cret');

    expect([(await plain.ended).code, plain.reports]).toEqual([1, []]);
    expect((await shop.ended).code).toBe(1);
    const request = {
      'http.request.method': 'GET',
      'http.route': '/crash/:id',
      'url.path': '/crash/7',
    };
    expect(shop.reports).toMatchObject([
      {
        level: 'fatal',
        links: CHAIN,
        attributes: request,
        span: { name: 'GET /crash/:id', status: 'error', attributes: request },
      },
    ]);
    expect(shop.wire()).not.toMatch(SECRETS);
    expect(shop.stored()).toEqual([]);
  });

  test('a log record is tied to the server span', async () => {
    const shop = await browse(protocol, { otel: { signal: 'log' } });
    const [failed, , handled] = serverSpans(shop);
    expect(ours(shop)).toMatchObject([
      { signal: 'log', links: CHAIN, spanId: failed.spanId },
      { signal: 'log', links: CHAIN, spanId: handled.spanId },
      INVALID,
    ]);
    expect([failed.isFailed, handled.isFailed]).toEqual([true, false]);
  });
});

test('a rejection that ends the process arrives on its server span', async () => {
  const shop = await openShop('http/protobuf', { causeline: {} });
  await shop.visit('/reject/7');
  expect((await shop.ended).code).toBe(1);
  expect(shop.reports).toMatchObject([{ level: 'fatal', span: { name: 'GET /reject/:id' } }]);
});

test('a crash in a request that was sampled out still says which route it was', async () => {
  const env = { OTEL_TRACES_SAMPLER: 'traceidratio', OTEL_TRACES_SAMPLER_ARG: '0.1' };
  const shop = await openShop('http/protobuf', { causeline: {}, env });
  await shop.visit('/crash/7', { traceparent: `00-${'f'.padEnd(32, '0')}-00f067aa0ba902b7-00` });
  expect((await shop.ended).code).toBe(1);
  expect(serverSpans(shop)).toEqual([]);
  expect(shop.reports).toMatchObject([
    { signal: 'span', level: 'fatal', attributes: { 'http.route': '/crash/:id' } },
  ]);
});

test('a throw out of a bare request listener says which request it was, and leaks nothing', async () => {
  const shop = await openShop('http/protobuf', { causeline: {} });
  await shop.visit('/bare?token=t0ps3cret');
  expect((await shop.ended).code).toBe(1);
  expect(ours(shop)).toMatchObject([
    { attributes: { 'url.path': '/bare' }, span: { parentSpanId: serverSpans(shop)[0].spanId } },
  ]);
  expect(shop.wire()).not.toMatch(SECRETS);
});
