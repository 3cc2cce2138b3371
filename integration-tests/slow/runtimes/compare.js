import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { mockOtlp, mockSentry } from 'causeline/testing';
import { mockWebhook } from '../../support/webhook.js';
import { ROOT_CAUSE, SETUPS, THROWN } from './setups.js';

/** Only a process that is stuck gets this far, or one that waits out the whole of a patient flush. */
const STUCK_MS = 30_000;
const PATIENT_FLUSH_MS = 60_000;
const SHORT_FLUSH_MS = 500;

/** Runs a scenario with and without Causeline, and lists what is wrong with the first. */
export async function compare(runtime, scenario) {
  const { source, setup = 'sentry', vendor: behavior = 'ok', restart, reports = 1 } = scenario;
  const vendor = await (setup === 'webhook'
    ? mockWebhook()
    : (setup === 'otel' ? mockOtlp : mockSentry)({ loopback: true }));
  mkdirSync(join(import.meta.dirname, '.tmp'), { recursive: true });
  const folder = mkdtempSync(join(import.meta.dirname, '.tmp/app-'));
  const preload = setup === 'preload' ? runtime.preload : [];

  async function run(script, flags, flushTimeout) {
    writeFileSync(join(folder, 'app.mjs'), script);
    const child = spawn(runtime.executable, [...runtime.flags, ...flags, 'app.mjs'], {
      cwd: folder,
      timeout: STUCK_MS,
      killSignal: 'SIGKILL',
      // Nothing is inherited, so that no setting of this machine leads to a real vendor.
      env: {
        HOME: folder,
        NO_COLOR: '1',
        DO_NOT_TRACK: '1',
        DENO_NO_UPDATE_CHECK: '1',
        THROWN,
        ROOT_CAUSE,
        VENDOR: vendor.dsn ?? vendor.url,
        FLUSH_TIMEOUT: `${flushTimeout}`,
        ...(setup === 'preload' && { SENTRY_DSN: vendor.dsn }),
      },
    });
    const [[code], stdout, stderr] = await Promise.all([
      once(child, 'close'),
      text(child.stdout),
      text(child.stderr),
    ]);
    return { code, stdout, stderr };
  }

  try {
    const { plain, reporting } = SETUPS[setup];
    const expected = await run(plain + source, [], 0);
    vendor.actOut(behavior);
    const flushTimeout = behavior === 'ok' ? PATIENT_FLUSH_MS : SHORT_FLUSH_MS;
    const actual = await run(reporting + source, preload, flushTimeout);
    vendor.actOut('ok');
    if (restart) await run(reporting, preload, PATIENT_FLUSH_MS);
    const faults = [
      ...differences(expected, actual, restart),
      ...misdeliveries(vendor.reports, reports),
    ];
    return { faults, expected, actual };
  } finally {
    await vendor.close();
    rmSync(folder, { recursive: true, force: true });
  }
}

/** A report that is left for the next start is warned of. */
function differences(expected, actual, isLeft) {
  if (actual.code === null) return ['does not end'];
  // Bun by itself shows a rejected string twice.
  const [before, after] = [Math.min(printsIn(expected), 1), printsIn(actual)];
  return [
    actual.code !== expected.code && `exit ${actual.code}, not ${expected.code}`,
    after !== before && `printed ${after} times, not ${before}`,
    actual.stdout !== expected.stdout && 'other output',
    /Causeline: (?!reports have not reached)/.test(actual.stderr) && 'a warning',
    !isLeft && actual.stderr.includes('Causeline: reports') && 'a warning of unsent reports',
  ].filter(Boolean);
}

function printsIn({ stderr }) {
  return Math.max(...[THROWN, ROOT_CAUSE].map((message) => stderr.split(message).length - 1));
}

function misdeliveries(received, count) {
  if (received.length !== count) return [`${received.length} reports, not ${count}`];
  return received.every(({ rootCause }) => rootCause.message === ROOT_CAUSE)
    ? []
    : ['no root cause'];
}
