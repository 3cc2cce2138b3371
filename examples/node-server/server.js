// An Express server whose orders can never be read. From the examples folder:
//
//   node --import ./node-server/instrument.js node-server/server.js
//   curl http://127.0.0.1:3000/orders/7
//
// The report goes to Sentry if SENTRY_DSN is set, and is printed if not.

import { readFile } from 'node:fs/promises';
import { flush, trace } from 'causeline';
import { expressErrors } from 'causeline/frameworks';
import express from 'express';

async function loadOrder(id) {
  const file = new URL('orders.json', import.meta.url);
  const orders = await trace(readFile(file, 'utf8'), `Could not load order ${id}`);
  return JSON.parse(orders)[id];
}

const app = express();

app.get('/orders/:id', async (request, response) => {
  const id = Number(request.params.id);
  // The client's mistake is answered, and not reported.
  if (!Number.isInteger(id)) throw Object.assign(new Error('An id is a number'), { status: 400 });
  response.json(await loadOrder(id));
});

app.use(expressErrors());

app.use((error, _request, response, _next) => {
  const status = error.status ?? 500;
  response.status(status).json({ error: status < 500 ? error.message : 'Something went wrong' });
});

const server = app.listen(process.env.PORT ?? 3000, '127.0.0.1', (error) => {
  if (error) throw error;
  console.log(`Listening on http://127.0.0.1:${server.address().port}`);
});

// Without a listener, SIGTERM ends the process at once, with whatever is still unsent.
process.once('SIGTERM', () => server.close(() => flush().then(() => process.exit())));
