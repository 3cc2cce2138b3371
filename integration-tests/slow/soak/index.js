// npm run soak [-- kills]
//
// Kills 200 reporting processes with SIGKILL in mid-flush, between others that finish, exit and
// crash. Two run at a time and share an outbox. The receiver fails about half of the time.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { mockSentry } from 'causeline/testing';

const KILLS = Number(process.argv[2] ?? 200);
const OTHER_ENDINGS = ['finished', 'exited', 'rejected'];
const BEHAVIORS = [
  'ok',
  'ok',
  'ok',
  'ok',
  'outage',
  'hang',
  { status: 500 },
  { status: 429, retryAfter: 1 },
];

let seed = Number(process.env.SEED ?? 1);
const random = (count) => (seed = (seed * 48_271) % 2_147_483_647) % count;

const folder = mkdtempSync(join(tmpdir(), 'causeline-soak-'));
const vendor = await mockSentry({ loopback: true });
const env = { DSN: vendor.dsn, LEDGER: join(folder, 'ledger'), XDG_STATE_HOME: folder };

let lives = 0;
let kills = 0;

async function live(ENDING) {
  const child = spawn(process.execPath, [join(import.meta.dirname, 'reporter.js')], {
    env: { ...env, ENDING, LIFE: String(lives++) },
    stdio: ['ignore', 'pipe', 'ignore'],
    timeout: 120_000,
  });
  child.stdout.once('data', () => setTimeout(() => child.kill('SIGKILL'), random(80)));
  const [code, signal] = await once(child, 'close');
  if (signal === 'SIGKILL') kills++;
  return code;
}

/** A process may finish its flush before the kill comes, so only real kills are counted. */
async function restartUntilDone() {
  while (kills < KILLS && lives < KILLS * 10)
    await live(random(3) > 0 ? 'killed' : OTHER_ENDINGS[random(3)]);
}

const weather = setInterval(() => vendor.actOut(BEHAVIORS[random(BEHAVIORS.length)]), 50);
await Promise.all([restartUntilDone(), restartUntilDone()]);
clearInterval(weather);
vendor.actOut('ok');
const isDrained = (await live('drained')) === 0;

const made = readFileSync(env.LEDGER, 'utf8').trim().split('\n');
const arrived = new Set(vendor.reports.map(({ rootCause }) => rootCause.message));
const lost = made.filter((name) => !arrived.has(name)).length;
const underNewId = new Set(vendor.reports.map(({ id }) => id)).size - arrived.size;
await vendor.close();
rmSync(folder, { recursive: true });

console.log(
  `${lives} processes, ${kills} killed, ${made.length} errors, ${vendor.rejected.length} sends failed`,
);
console.log(`lost: ${lost}`);
console.log(
  `doubled: ${vendor.reports.length - arrived.size}, of them under a new id: ${underNewId}`,
);
if (lost > 0 || underNewId > 0 || kills < KILLS || !isDrained) process.exitCode = 1;
