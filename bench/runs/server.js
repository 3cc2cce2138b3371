// An HTTP server on which every hundredth request fails. It sends its port to its parent.

import { createServer } from 'node:http';
import * as Sentry from '@sentry/node';
import { capture, init } from 'causeline';
import { sentry } from 'causeline/sentry';

const [side, dsn] = process.argv.slice(2);
const options = { dsn, release: '1' };
if (side === 'sentry') Sentry.init(options);
else init({ adapters: [sentry(Sentry, options)], rateLimit: side === 'causeline' });
const report = side === 'sentry' ? Sentry.captureException : capture;

async function loadCart(id) {
  await null;
  // The id is in each message, or the SDK's Dedupe would drop the repeats.
  if (id % 100 === 0) throw new Error(`connect ECONNREFUSED 10.0.0.7:${id}`);
  return { id, items: [1, 2, 3] };
}

let count = 0;
const server = createServer(async (_, response) => {
  const id = ++count;
  try {
    response.end(JSON.stringify(await loadCart(id)));
  } catch (cause) {
    report(new Error(`checkout ${id} failed`, { cause }));
    response.writeHead(500).end();
  }
}).listen(0, '127.0.0.1', () => process.send(server.address().port));
