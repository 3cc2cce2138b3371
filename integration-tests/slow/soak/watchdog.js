// npm run soak:watchdog [-- endings]
//
// Ends 300 watched processes in random ways, on both Nodes. Two run at a time and share a folder, so each
// reports the deaths of others. Every one must end as plain Node would, with exactly its own reports.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { NODES } from '../../support/nodes.js';
import { randomFrom } from '../../support/seeds.js';
import { VENDORS, withVendor } from '../../support/vendors.js';
import { PRELUDE, distinct, drive, headline, runFiles } from '../../watchdog/drive.js';
import { BLOCKS, DEATHS, QUIET } from '../../watchdog/endings.js';

const COUNT = Number(process.argv[2] ?? 300);
const SEED = Number(process.env.SEED ?? 1);
if (!(COUNT > 0)) throw new Error('Give a number of endings.');

/** What is done to a process comes at any moment between two beats of the watchdog, or after a few. */
const ACT_WITHIN_MS = 300;

const random = randomFrom(SEED);
const pick = (list) => list[Math.floor(random() * list.length)];
const lives = Array.from({ length: COUNT }, (_, number) => ({
  ...pick([...QUIET, ...DEATHS, ...BLOCKS]),
  id: String(number),
  node: pick(NODES),
  delayMs: random() * ACT_WITHIN_MS,
}));

const scratch = join(import.meta.dirname, '../../.tmp');
mkdirSync(scratch, { recursive: true });
const folder = mkdtempSync(join(scratch, 'soak-'));
const [vendor] = VENDORS;
const mock = await vendor.mock();
const reportsOf = (id) => distinct(mock.reports).filter(({ tags }) => tags.life === id);

/** Gives the signal or code that the process has ended with. */
async function run({ id, node, script = '', flags = [], blockedMs = 60_000, act, delayMs }) {
  const options = `watchdog: { blockedMs: ${blockedMs} }, tags: { life: '${id}' }`;
  const file = join(folder, `${id}.mjs`);
  writeFileSync(file, `${withVendor(vendor, mock, options)} ${PRELUDE}\n${script}`);
  const child = spawn(node.path, [...flags, file], {
    cwd: folder,
    env: { PATH: process.env.PATH, XDG_STATE_HOME: folder },
    timeout: 120_000,
    killSignal: 'SIGALRM',
  });
  const output = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr'])
    child[stream].on('data', (text) => (output[stream] += text));
  const ended = once(child, 'close');

  const app = drive({ child, output }, { folder, state: folder });
  const said = (text) => app.said(text).then(() => sleep(delayMs));
  await act?.({ ...app, said, arrived: () => reportsOf(id) }).catch(console.error);
  const [code, signal] = await ended;
  return signal ?? code;
}

const waiting = [...lives];
async function runAll() {
  for (let life; (life = waiting.shift());) life.ended = await run(life);
}
await Promise.all([runAll(), runAll()]);
await run({ id: 'last', node: NODES[0] });

const wrong = lives.flatMap(({ id, name, node, ends, ended, reports = [], mayReport }) => {
  const lines = reportsOf(id).map(headline);
  const got = [ended, ...lines.filter((line) => line !== mayReport).sort()].join(', ');
  const expected = [ends, ...reports].join(', ');
  return got === expected ? [] : `  ${id}, ${name} on ${node.name}: ${got}, and not ${expected}`;
});
const arrived = distinct(mock.reports).length;
const strays = arrived - lives.flatMap(({ id }) => reportsOf(id)).length;
const left = runFiles(folder).length;
await mock.close();
rmSync(folder, { recursive: true });

console.log(`seed ${SEED}: ${COUNT} endings, ${arrived} reports`);
console.log(`  wrong: ${wrong.length}; reports of no ending: ${strays}; runs left: ${left}`);
console.log(`  sent again under the same id: ${mock.reports.length - arrived}`);
for (const line of wrong) console.log(line);
if (wrong.length + strays + left > 0) process.exitCode = 1;
