import { runInNewContext } from 'node:vm';
import * as Sentry from '@sentry/node';
import { TraceableError, capture, flush, init } from 'causeline';
import { sentry } from 'causeline/sentry';
import { mockSentry } from 'causeline/testing';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { rigs as crashlyticsRigs } from './crashlytics/rigs.js';
import { rigs as otelRigs } from './otel/rigs.js';
import { closing } from './support/app.js';

async function sentryRig() {
  const mock = await mockSentry({ loopback: true });
  return {
    adapter: sentry(Sentry, { dsn: mock.dsn }),
    received: () => mock.reports,
    wire: () => mock.bodies.join('\n'),
    close: () => Sentry.close().then(mock.close),
  };
}

const RIGS = { sentry: sentryRig, ...crashlyticsRigs, ...otelRigs };
const SECRET = crypto.randomUUID();

function failToConnect() {
  return Object.assign(new RangeError('the root cause'), {
    code: 'E_ROOT',
    port: 5432,
    password: SECRET,
  });
}

function wrapped(times, cause) {
  for (let count = 0; count < times; count++)
    cause = new Error(`wrapper ${count} of postgres://app:${SECRET}@db`, { cause });
  return cause;
}

const revoked = Proxy.revocable({}, {});
revoked.revoke();

/** Ways to throw a root cause. */
const AROUND_A_ROOT = {
  'the root alone': (root) => root,
  'a Traceable': (root) => new TraceableError('outer', { cause: root, data: { orderId: 7 } }),
  '12 links': (root) => wrapped(11, root),
  '2,000 links': (root) => wrapped(1999, root),
  'a plain object in between': (root) =>
    new Error('outer', { cause: { status: 503, cause: root } }),
  "a driver's own property": (root) => Object.assign(new Error('outer'), { originalError: root }),
  'an aggregate of 1,000': (root) =>
    new AggregateError([wrapped(1, root), ...Array.from({ length: 999 }, () => new Error('same'))]),
  'a cycle': (root) => (root.owner = new Error('outer', { cause: root })),
  'another realm': (root) => runInNewContext('new TypeError("outer", { cause })', { cause: root }),
  'a frozen error with a revoked Proxy': (root) =>
    Object.freeze(Object.assign(new Error('outer', { cause: root }), { proxy: revoked.proxy })),
  'a 5 MB message': (root) => new Error('x'.repeat(5e6), { cause: root }),
  'a message that forges frames': (root) =>
    new Error('a\n    at forged (/b.js:1:2)\n\x1b[2J', { cause: root }),
};

/** Root causes that are no errors, with the type and message that they arrive under. */
const NO_ERRORS = [
  [undefined, 'undefined', 'undefined'],
  ['', 'string', '(empty)'],
  [Symbol('stop'), 'symbol', 'Symbol(stop)'],
  [10n, 'bigint', '10'],
  [{ code: -32000, message: 'x' }, 'Object', 'x'],
  [new Error('outer', { cause: 0 }), 'number', '0'],
];

describe.each(Object.entries(RIGS))('%s', (name, open) => {
  let rig;
  let causeline;
  beforeAll(async () => {
    rig = await open();
    causeline = init({
      adapters: [rig.adapter],
      rateLimit: false,
      outbox: false,
      flushTimeout: 60_000,
    });
  });
  afterAll(() => causeline.close().then(rig.close));

  /** What arrives for one capture. */
  async function arrivals(value) {
    const before = rig.received().length;
    const id = capture(value);
    expect(await flush()).toBe(true);
    return { id, reports: rig.received().slice(before) };
  }

  test.each(Object.entries(AROUND_A_ROOT))(
    '%s: the root cause, its top frame and its fields arrive once',
    async (_, wrap) => {
      const { id, reports } = await arrivals(wrap(failToConnect()));
      expect(reports).toMatchObject([
        {
          id,
          rootCause: {
            type: 'RangeError',
            message: 'the root cause',
            data: { code: 'E_ROOT', port: 5432, password: '[redacted]' },
          },
        },
      ]);
      expect(reports[0].rootCause.frames[0]).toMatchObject({
        function: 'failToConnect',
        file: import.meta.filename,
      });
      expect(reports[0].links.filter(({ type }) => type === 'RangeError')).toHaveLength(1);
      expect(rig.wire()).not.toContain(SECRET);
    },
  );

  test.each(NO_ERRORS)('%o arrives once, and readable', async (value, type, message) => {
    const { id, reports } = await arrivals(value);
    // Sentry's SDK words a thrown value itself. Frames keep each value from being an issue of its own.
    const frame = expect.objectContaining({ file: import.meta.filename });
    const atSentry = { message: expect.any(String), frames: expect.arrayContaining([frame]) };
    const rootCause = name === 'sentry' ? atSentry : { type, message, frames: [] };
    expect(reports).toMatchObject([{ id, rootCause }]);
    expect(rig.wire()).toContain(JSON.stringify(message).slice(1, -1));
  });
});

test('three adapters at once deliver three reports under one id', async () => {
  const rigs = await Promise.all(
    [sentryRig, RIGS.crashlytics, RIGS['OpenTelemetry span events']].map(async (open) =>
      closing(await open()),
    ),
  );
  closing(
    init({ adapters: rigs.map(({ adapter }) => adapter), outbox: false, flushTimeout: 60_000 }),
  );
  const id = capture(wrapped(2, failToConnect()));
  await flush();
  expect(
    rigs.map((rig) => rig.received().map((report) => [report.id, report.links.length])),
  ).toEqual([[[id, 3]], [[id, 3]], [[id, 3]]]);
});
