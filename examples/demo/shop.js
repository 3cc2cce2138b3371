// A checkout whose database refuses the connection. Nobody awaits it, so the process crashes.

import { connect } from 'node:net';
import { TraceableError, trace } from 'causeline';

/** Like several real drivers, this one keeps the socket's error in a property of its own. */
function openDatabase(url) {
  const { hostname, port } = new URL(url);
  return new Promise((resolve, reject) => {
    connect(port, hostname, resolve).on('error', function onSocketError(originalError) {
      const error = new Error(`Cannot reach ${url}`);
      reject(Object.assign(error, { name: 'ConnectionError', originalError }));
    });
  });
}

async function reserveStock(sku) {
  await trace(openDatabase(process.env.DATABASE_URL), {
    message: 'Reserving stock',
    data: { sku },
  });
}

async function checkout(order) {
  try {
    await reserveStock(order.sku);
  } catch (cause) {
    throw new TraceableError('Checkout failed', { cause, data: { orderId: order.id } });
  }
}

void checkout({ id: 1042, sku: 'TEA-7' });
