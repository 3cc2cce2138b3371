// npm run soak [-- kills [vendor...]]
//
// For each vendor, kills 200 reporting processes with SIGKILL in mid-flush, between others that end
// in every other way. Two run at a time and share an outbox. The receiver fails about half of the time.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { VENDORS, withVendor } from '../../support/vendors.js';
import { KILLED_ENDINGS, OTHER_ENDINGS } from './life.js';

const [kills = '200', ...names] = process.argv.slice(2);
const KILLS = Number(kills);
const vendors = VENDORS.filter(({ name }) => names.length === 0 || names.includes(name));
if (!(KILLS > 0) || vendors.length < names.length) {
  throw new Error(
    `Give a number of kills, then any of: ${VENDORS.map(({ name }) => name).join(', ')}.`,
  );
}

/** A kill comes at any moment from the crash to well after the vendor's answer. */
const KILL_WITHIN_MS = 250;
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

const pick = (list) => list[random(list.length)];

async function soak(vendor) {
  const scratch = join(import.meta.dirname, '../../.tmp');
  mkdirSync(scratch, { recursive: true });
  const folder = mkdtempSync(join(scratch, 'soak-'));
  const mock = await vendor.mock();
  const env = { LEDGER: join(folder, 'ledger'), XDG_STATE_HOME: folder };
  const script = join(folder, 'app.cjs');
  const contents = `${withVendor(vendor, mock, 'flushTimeout: 500')}
    import { live } from '${new URL('life.js', import.meta.url)}';
    setImmediate(live, { capture, flush });`;
  // A bundle starts several times faster, and there are thousands of starts.
  await build({
    stdin: { contents: contents.replaceAll('file://', ''), resolveDir: folder },
    outfile: script,
    bundle: true,
    platform: 'node',
    logLevel: 'error',
  });
  let lives = 0;
  let killed = 0;
  let held = 0;

  async function run(ENDING) {
    const child = spawn(process.execPath, [script], {
      env: { ...env, ENDING, LIFE: String(lives++) },
      stdio: ['ignore', 'pipe', 'ignore'],
      timeout: 120_000,
    });
    const kill = () => child.kill('SIGKILL');
    child.stdout.once('data', () => setTimeout(kill, random(KILL_WITHIN_MS)));
    const [code, signal] = await once(child, 'close');
    if (signal === 'SIGKILL') killed++;
    if (signal === 'SIGTERM') held++;
    return code;
  }

  /** A process may finish its flush before the kill comes, so only real kills are counted. */
  async function restartUntilDone() {
    while (killed < KILLS && lives < KILLS * 10)
      await run(pick(random(5) > 0 ? KILLED_ENDINGS : OTHER_ENDINGS));
  }

  const weather = setInterval(() => mock.actOut(pick(BEHAVIORS)), 50);
  await Promise.all([restartUntilDone(), restartUntilDone()]);
  clearInterval(weather);
  mock.actOut('ok');
  const isDrained = (await run('drained')) === 0;

  const made = readFileSync(env.LEDGER, 'utf8').trim().split('\n');
  const arrived = new Set(mock.reports.map(({ rootCause }) => rootCause.message));
  const lost = made.filter((name) => !arrived.has(name)).length;
  const underNewId = new Set(mock.reports.map(({ id }) => id)).size - arrived.size;
  await mock.close();
  rmSync(folder, { recursive: true });

  console.log(
    `${vendor.name}: ${lives} processes, ${killed} killed, ${made.length} errors, ${mock.rejected.length} sends failed`,
  );
  console.log(`  lost: ${lost}; processes that did not end: ${held}`);
  console.log(
    `  doubled: ${mock.reports.length - arrived.size}, of them under a new id: ${underNewId}`,
  );
  if (held > 0 || lost > 0 || underNewId > 0 || killed < KILLS || !isDrained) process.exitCode = 1;
}

for (const vendor of vendors) await soak(vendor);
