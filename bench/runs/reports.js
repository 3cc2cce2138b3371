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
const isFlood = load === 'flood';
const COUNT = side === 'other' ? 50_000 : load === 'axios' ? 1000 : 2000;

// The SDK alone drops what it is given beyond 64 at a time.
const BATCH = side === 'other' ? COUNT : 50;

const { counter, options } = inMemory(() => Sentry);
const tally = ({ occurrences }) => void (counter.events += occurrences);
if (side === 'sentry') Sentry.init(options);
else if (side === 'other') init({ adapters: [{ name: 'other', send: tally }] });
else init({ adapters: [sentry(Sentry, options)], rateLimit: isFlood });
const [report, settle] =
  side === 'sentry' ? [Sentry.captureException, Sentry.flush] : [capture, flush];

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

// At Sentry, the rate limit sends a flood as fewer events.
const isRight =
  isFlood && side === 'causeline' ? counter.events > 0 : counter.events === ROUNDS * COUNT;
if (!isRight) throw new Error(`${counter.events} of ${ROUNDS * COUNT} events were delivered.`);
console.log(cost);
