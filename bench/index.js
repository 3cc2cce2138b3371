// npm run bench [-- name...]
//
// Each file in `cases` exports a list of rows: `{ name, unit, ours, peer, peerName, limit }`.
// `ours` and `peer` each make one run and return its cost. A row without a peer states a cost,
// and a row with `measure` instead returns its own lines of text.

import { readdirSync } from 'node:fs';
import { cpus } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';

/** On a shared machine noise only ever adds time, so the minimum is the steadiest figure. */
const RUNS = Math.max(Number(process.env.RUNS ?? 7), 7);

async function minimums(sides) {
  const best = sides.map(() => Infinity);
  for (let run = 0; run < RUNS; run++) {
    for (const [index, side] of sides.entries()) {
      best[index] = Math.min(best[index], await side());
      // With no turn of the event loop between them, the companions take the runs for an endless loop.
      await sleep(1);
    }
  }
  return best;
}

async function linesOf({ name, unit, ours, peer, peerName, limit, measure }) {
  if (measure) return [name, ...(await measure()).map((line) => `  ${line}`)];
  const cost = (value) => `${Number(value.toPrecision(3))} ${unit}`;
  const [our, their] = await minimums(peer ? [ours, peer] : [ours]);
  if (!peer) return [name, `  ${cost(our)}`];
  const ratio = our / their;
  const verdict = limit === undefined ? '' : `, ${ratio <= limit ? 'within' : 'MISSES'} ${limit}×`;
  return [
    name,
    `  ${ratio.toFixed(3)}× ${peerName} (${cost(our)} against ${cost(their)})${verdict}`,
  ];
}

const wanted = process.argv.slice(2);
const names = readdirSync(new URL('cases', import.meta.url)).map((file) =>
  file.replace(/\.js$/, ''),
);
const unknown = wanted.find((name) => !names.includes(name));
if (unknown) {
  console.error(`There is no benchmark "${unknown}". Use any of: ${names.join(', ')}.`);
  process.exit(2);
}

console.log(
  `Node ${process.version}, ${cpus().length} × ${cpus()[0].model}, minimum of ${RUNS} alternating runs`,
);
for (const name of wanted.length > 0 ? wanted : names) {
  console.log(`\n# ${name}`);
  const { default: rows } = await import(`./cases/${name}.js`);
  for (const row of rows) console.log((await linesOf(row)).join('\n'));
}
