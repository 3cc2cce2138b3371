// Prints the microseconds of CPU for each error, from its capture to its delivery, in the last round.
// Formatting their stacks is included. Making the errors is counted only in a flood, on both sides.

import { setImmediate as turn } from 'node:timers/promises';
import * as Sentry from '@sentry/node';
import { capture, flush, init } from 'causeline';
import { sentry } from 'causeline/sentry';
import { checkout, failedRequests } from './failures.js';
import { inMemory } from './in-memory.js';

const [side, load, rounds] = process.argv.slice(2);
const ROUNDS = Number(rounds);
const isFlood = side === 'causeline' && load === 'flood';
const COUNT = isFlood ? 50_000 : load === 'axios' ? 1000 : 2000;

// The SDK alone drops what it is given beyond 64 at a time.
const BATCH = isFlood ? COUNT : 50;

const { counter, options } = inMemory(() => Sentry);
if (side === 'causeline') init({ adapters: [sentry(Sentry, options)], rateLimit: isFlood });
else Sentry.init(options);
const [report, settle] =
  side === 'causeline' ? [capture, flush] : [Sentry.captureException, Sentry.flush];

const MAKERS = {
  delivered: (count) => Array.from({ length: count }, (_, id) => checkout(id)),
  axios: failedRequests,
  flood: () => [],
};

async function cpuFor(count) {
  const made = await MAKERS[load](count);
  globalThis.gc();
  const before = process.cpuUsage();
  for (let start = 0; start < count; start += BATCH) {
    for (let id = start; id < start + BATCH; id++) report(made[id] ?? checkout(id));
    await settle(60_000);
    // One `flush` may end with no turn of the event loop, and until then the engine keeps its garbage.
    await turn();
  }
  const { user, system } = process.cpuUsage(before);
  return (user + system) / count;
}

let cost;
for (let round = 0; round < ROUNDS; round++) cost = await cpuFor(COUNT);

// A flood sends five reports, and then one count at each flush.
const expected = isFlood ? 5 + ROUNDS : ROUNDS * COUNT;
if (counter.events !== expected)
  throw new Error(`${counter.events} events were delivered, not ${expected}.`);
console.log(cost);
