// Prints what a process with Causeline costs, with or without the watchdog: the nanoseconds of CPU for
// each await in a loop, or its megabytes at rest.

import { setImmediate as turn, setTimeout as sleep } from 'node:timers/promises';
import { init } from 'causeline';

const AWAITS = 20_000_000;

/** The event loop turns after this many, as a healthy app's does. */
const BATCH = 100_000;

async function loop(count) {
  for (let done = 0; done < count; done++) await (done % BATCH === 0 ? turn() : done);
}

const MEASURES = {
  async awaits(pair) {
    // The loop's speed varies by a tenth with the address of its compiled code, so each pair moves that.
    new RegExp('[ab]c'.repeat(3 * pair)).test('x'.repeat(2000));
    await loop(AWAITS / 10);
    const before = process.cpuUsage();
    await loop(AWAITS);
    const { user, system } = process.cpuUsage(before);
    return ((user + system) * 1000) / AWAITS;
  },
  async service() {
    const { createServer } = await import('node:http');
    createServer().listen(0, '127.0.0.1').unref();
    return MEASURES.script();
  },
  async script() {
    // As in any real app, the engine's compiler is then resident on both sides.
    await loop(AWAITS / 10);
    await sleep(3000);
    return process.memoryUsage.rss() / 2 ** 20;
  },
};

init({ adapters: [] });
await sleep(1000);
console.log(await MEASURES[process.argv[2]](Number(process.env.PAIR)));
