// An HTTP server on which nothing fails. It sends its parent its port, and then its CPU time when asked.

import { createServer } from 'node:http';

const [side] = process.argv.slice(2);
const options = { dsn: 'http://public@127.0.0.1:4/1', sendClientReports: false };
const Sentry = side.includes('sentry') && (await import('@sentry/node'));
if (side === 'sentry') Sentry.init(options);
else if (side !== 'none') {
  const [{ init }, { sentry }] = [await import('causeline'), await import('causeline/sentry')];
  init({
    adapters: Sentry ? [sentry(Sentry, options)] : [],
    requestScopes: !side.includes('unscoped'),
  });
}

async function loadCart(id) {
  await null;
  return { id, items: [1, 2, 3] };
}

let count = 0;
const server = createServer(async (_, response) => {
  response.end(JSON.stringify(await loadCart(++count)));
}).listen(0, '127.0.0.1', () => process.send(server.address().port));
process.on('message', () => process.send(process.cpuUsage()));
