import * as Sentry from '@sentry/node';
import { capture, flush, init } from 'causeline';
import { attempt } from 'causeline/result';
import { sentry } from 'causeline/sentry';
import { mockSentry } from 'causeline/testing';
import { expect, test } from 'vitest';
import { rigs as crashlyticsRigs } from '../crashlytics/rigs.js';
import { rigs as otelRigs } from '../otel/rigs.js';
import { closing, run } from '../support/app.js';

const rigs = {
  async Sentry() {
    const mock = await mockSentry({ loopback: true });
    return {
      adapter: sentry(Sentry, { dsn: mock.dsn }),
      received: () => [...mock.reports],
      wire: () => mock.bodies.join('\n'),
      close: () => Sentry.close().then(mock.close),
    };
  },
  ...crashlyticsRigs,
  ...otelRigs,
};

// Made at run time, since Sentry sends the lines of source around each frame.
const secret = crypto.randomUUID();

class OrderError extends Error {}

async function query() {
  throw Object.assign(new Error('duplicate key'), { code: '23505' });
}
function repository() {
  return attempt(query).attach({ table: 'orders', password: secret });
}
function service() {
  return repository()
    .push(new OrderError('order not saved'))
    .attach({ orderId: 12, token: secret });
}
function controller() {
  return service().push('CHECKOUT_FAILED').attach({ cart: 3, authorization: secret });
}

test.each(Object.keys(rigs))(
  'a failure of three layers reaches %s once and whole, with its attachments redacted',
  async (name) => {
    const rig = closing(await rigs[name]());
    closing(init({ adapters: [rig.adapter], outbox: false }));

    const result = await controller();
    const ids = [result, result.map(String), attempt(() => result.getOrThrow()).error].map(
      (value) => capture(value),
    );
    expect(await flush(30_000)).toBe(true);

    const layer = (type, message, place, data) => ({
      type,
      message,
      frames: expect.arrayContaining([expect.objectContaining({ function: place })]),
      data,
    });
    const masked = '[redacted]';
    expect(new Set(ids).size).toBe(1);
    expect(rig.received().map(({ links }) => links)).toMatchObject([
      [
        layer('Failure', 'CHECKOUT_FAILED', 'controller', { cart: 3, authorization: masked }),
        layer('OrderError', 'order not saved', 'service', { orderId: 12, token: masked }),
        layer('Error', 'duplicate key', 'repository', {
          code: '23505',
          table: 'orders',
          password: masked,
        }),
      ],
    ]);
    expect(rig.wire()).toContain('CHECKOUT_FAILED');
    expect(rig.wire()).not.toContain(secret);
  },
);

test('Node itself prints every layer of what getOrThrow throws, with no init', async () => {
  const { code, stderr } = await run(`
    import { fail } from 'causeline/result';
    const repository = () => fail(new RangeError('no row')).attach({ id: 7 });
    const service = () => repository().push('NOT_LOADED');
    service().getOrThrow();
  `);

  expect(code).toBe(1);
  expect(stderr).toMatch(
    /Failure\]?: NOT_LOADED\n +at service[^]+RangeError: no row\n +at repository[^]+id: 7/,
  );
});
