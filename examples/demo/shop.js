// A checkout whose warehouse refuses an order. Nobody awaits it, so the process crashes.

import { TraceableError, trace } from 'causeline';
import got from 'got';

async function reserveStock({ sku, customer }) {
  await trace(got.post(process.env.WAREHOUSE_URL, { json: { sku, customer } }), {
    message: 'Reserving stock',
    data: { sku },
  });
}

async function checkout(order) {
  try {
    await reserveStock(order);
  } catch (cause) {
    throw new TraceableError('Checkout failed', { cause, data: { orderId: order.id } });
  }
}

void checkout({ id: 1042, sku: 'TEA-7', customer: 'ada@shop.test' });
