// Prints the live heap in MiB at five points of a long run of errors.

import { setImmediate } from 'node:timers/promises';
import * as Sentry from '@sentry/node';
import { capture, init } from 'causeline';
import { sentry } from 'causeline/sentry';

const failure = (id) => new Error(`order ${id} failed`, { cause: new Error('timeout') });

/** A word with no digit, which grouping cannot take for an id. */
const wordFor = (id) => id.toString(26).replace(/\d/g, (digit) => 'qrstuvwxyz'[digit]);

/** The fields of an HTTP client's, a SQL driver's and a validator's error, each with 100 kB of input. */
function fieldsFor(id) {
  const word = wordFor(id);
  const input = Buffer.alloc(100_000, `${word} `).toString();
  const response = { status: 422, headers: {}, data: { message: `no ${word}`, input } };
  return [
    { config: { method: 'post', url: `http://shop.test/${word}`, data: input }, response },
    {
      code: '23505',
      severity: 'ERROR',
      table: word,
      sql: `insert into ${word} values ('${input}')`,
    },
    { issues: [{ code: 'too_big', path: [word], message: 'Too big', input }] },
  ][id % 3];
}

const LOADS = {
  same: { count: 100_000, make: failure },
  words: { count: 100_000, make: (id) => new Error(`no user ${wordFor(id)}`) },
  distinct: {
    count: 100_000,
    make: (id) => Object.assign(failure(id), { name: `Kind${id}Error` }),
    isDown: true,
  },
  readers: {
    count: 5000,
    make: (id) => Object.assign(failure(id), { name: `Kind${id}Error` }, fieldsFor(id)),
    isDown: true,
  },
};
const { count: COUNT, make, isDown } = LOADS[process.argv[2]];

const answer = () =>
  isDown ? Promise.reject(new Error('the vendor is down')) : Promise.resolve({ statusCode: 200 });
const transport = (options) => Sentry.createTransport(options, answer);
init({
  adapters: [sentry(Sentry, { dsn: 'http://public@127.0.0.1:4/1', transport })],
  onInternalError() {},
});

const heap = [];
for (let id = 1; id <= COUNT; id++) {
  capture(make(id));
  if (id % 100 === 0) await setImmediate();
  if (id % (COUNT / 5) === 0) {
    globalThis.gc();
    heap.push(process.memoryUsage().heapUsed / 2 ** 20);
  }
}
console.log(JSON.stringify(heap));
process.exit();
