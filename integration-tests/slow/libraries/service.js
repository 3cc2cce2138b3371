// A service with a database, a queue and an upstream, which reports to all three vendors.

import * as Sentry from '@sentry/node';
import { Queue, Worker } from 'bullmq';
import { init, setUser } from 'causeline';
import { crashlytics } from 'causeline/crashlytics';
import { bullmqErrors, expressErrors } from 'causeline/frameworks';
import { otel } from 'causeline/otel';
import { sentry } from 'causeline/sentry';
import express from 'express';
import { initializeApp } from 'firebase/app';
import * as firebase from 'firebase/crashlytics';
import pg from 'pg';
import { createSdk } from '../../otel/sdk.js';

const { dsn, collector, firebaseOptions, endpointUrl, ports } = JSON.parse(process.env.SETTINGS);
const host = '127.0.0.1';

createSdk(collector).register();
init({
  adapters: [
    sentry(Sentry, { dsn }),
    otel(),
    crashlytics(firebase, { app: initializeApp(firebaseOptions), endpointUrl }),
  ],
  flushTimeout: 60_000,
  outbox: false,
});

// With a pooled connection, the failure would depend on how soon its end is noticed.
const pool = new pg.Pool({ host, port: ports.postgres, user: 'postgres', maxUses: 1 });
pool.on('error', () => {});
const connection = { host, port: ports.redis, password: 'shop-only' };
const queue = new Queue('mail', { connection });

function sendReceipt({ data }) {
  setUser({ id: data.user });
  return data.order.total;
}
new Worker('mail', bullmqErrors(sendReceipt), { connection });

const readIndex = () => JSON.parse('{');

const app = express()
  .use((request, _, next) => (setUser({ id: request.get('user') }), next()))
  .get('/orders/:id', async ({ params }, response) => {
    response.json((await pool.query('select $1::int as id', [params.id])).rows);
  })
  .get('/rates/:currency', async ({ params }) => {
    const url = `http://${host}:${ports.upstream}/v2/rates/${params.currency}?key=PLANTED`;
    await fetch(url, { signal: AbortSignal.timeout(1000) });
  })
  .post('/receipts', async (request, response) => {
    const data = { user: request.get('user'), note: 'PLANTED' };
    response.json((await queue.add('receipt', data, { attempts: 2 })).id);
  })
  .get('/search/:term', readIndex)
  .get('/suggest/:term', readIndex)
  .post('/refunds/:id', ({ body }) => void setTimeout(() => body.amount))
  .use(expressErrors())
  .use((_error, _request, response, _next) => response.sendStatus(500));

const server = app.listen(0, host, () => process.send(server.address().port));
