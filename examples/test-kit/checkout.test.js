import * as Sentry from '@sentry/node';
import { init } from 'causeline';
import { sentry } from 'causeline/sentry';
import { memoryAdapter, mockSentry } from 'causeline/testing';
import { expect, onTestFinished, test } from 'vitest';
import { checkout } from './checkout.js';

const declined = () =>
  Promise.reject(Object.assign(new Error('Card declined'), { code: 'DECLINED' }));

test('a failed payment is reported without the card number', async () => {
  const memory = memoryAdapter();
  onTestFinished(init({ adapters: [memory], outbox: false }).close);

  await checkout({ id: 7, cardNumber: '4242424242424242' }, declined);

  const [report] = await memory.waitFor(1);
  expect(report.links[0].data).toEqual({ id: 7, cardNumber: '[redacted]' });
});

test('it reaches Sentry after an outage, with its root cause', async () => {
  const vendor = await mockSentry();
  onTestFinished(vendor.close);
  onTestFinished(init({ adapters: [sentry(Sentry, { dsn: vendor.dsn })], outbox: false }).close);
  vendor.actOut('outage', 1);

  await checkout({ id: 7 }, declined);

  const [report] = await vendor.waitFor(1, 30_000);
  expect(report.rootCause).toMatchObject({ message: 'Card declined', data: { code: 'DECLINED' } });
}, 60_000);
