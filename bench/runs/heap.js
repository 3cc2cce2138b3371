// Prints the live heap in MiB at five points of a long run of errors.

import { setImmediate } from 'node:timers/promises';
import * as Sentry from '@sentry/node';
import { capture, init } from 'causeline';
import { sentry } from 'causeline/sentry';

const [load] = process.argv.slice(2);
const isDistinct = load === 'distinct';
const COUNT = isDistinct ? 100_000 : 1_000_000;

const answer = () =>
  isDistinct
    ? Promise.reject(new Error('the vendor is down'))
    : Promise.resolve({ statusCode: 200 });
const transport = (options) => Sentry.createTransport(options, answer);
init({
  adapters: [sentry(Sentry, { dsn: 'http://public@127.0.0.1:4/1', transport })],
  onInternalError() {},
});

const heap = [];
for (let id = 1; id <= COUNT; id++) {
  const error = new Error(`order ${id} failed`, { cause: new Error('timeout') });
  if (isDistinct) error.name = `Kind${id}Error`;
  capture(error);
  if (id % 100 === 0) await setImmediate();
  if (id % (COUNT / 5) === 0) {
    globalThis.gc();
    heap.push(process.memoryUsage().heapUsed / 2 ** 20);
  }
}
console.log(JSON.stringify(heap));
process.exit();
