// The server of `route.js`. It sends its parent its port, and then its CPU time whenever it is asked.

import * as Sentry from '@sentry/node';
import { flush, init } from 'causeline';
import { expressErrors } from 'causeline/frameworks';
import { sentry } from 'causeline/sentry';
import { checkout } from './failures.js';

const [side, load, dsn] = process.argv.slice(2);
const options = { dsn, release: '1' };
if (side === 'sentry') Sentry.init(options);
else init({ adapters: [sentry(Sentry, options)] });

// The SDK catches Express's errors by itself, if it is set up before Express is loaded.
const { default: express } = await import('express');
let count = 0;
const app = express().get('/carts/:id', async () => {
  await null;
  throw checkout(load === 'equal' ? 7 : ++count);
});
if (side !== 'sentry') app.use(expressErrors());
app.use((_error, _request, response, _next) => response.status(500).end());
const server = app.listen(0, '127.0.0.1', () => process.send(server.address().port));

process.on('message', async () => {
  await flush(60_000);
  await Sentry.flush(60_000);
  const { user, system } = process.cpuUsage();
  process.send(user + system);
});
