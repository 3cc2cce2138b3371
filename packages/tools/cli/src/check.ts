import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { capture, formatError } from '@causeline/core';
import { get, oneLine, randomId } from '@causeline/core/base';
import { NO_ANSWER, type Observable, type Result, runningReporter } from '@causeline/core/for-cli';
import { type Command, type Output, UsageError } from './command.js';

const DEFAULT_TIMEOUT_MS = 10_000;
const MAX_TIMEOUT_MS = 3_600_000;

const PRELOAD = 'causeline/register';

const HELP = `Usage: causeline check <set-up file> [--timeout <ms>]

Loads the file that calls init, sends one test report, and says for each adapter
whether it arrived, or why not. Run it with the environment that the app has.
The report has the level "info" and the tag causeline.check.

  --timeout <ms>   How long to wait for the vendors. The default is ${DEFAULT_TIMEOUT_MS}.

The file may also be ${PRELOAD}. The exit code is 0 only if the report
arrived at every vendor.`;

export const check: Command = {
  help: HELP,
  options: ['timeout'],
  async run(file, { timeout = `${DEFAULT_TIMEOUT_MS}` }) {
    if (file === undefined) throw new UsageError(`name the file that calls init.\n\n${HELP}`);
    if (!/^[1-9]\d*$/.test(timeout) || Number(timeout) > MAX_TIMEOUT_MS)
      throw new UsageError(`--timeout must be a number of milliseconds, 1 to ${MAX_TIMEOUT_MS}.`);

    const address = addressOf(file);
    // An app's own handlers may end the process, with any code.
    const failEarlyExit = (): void => {
      console.error(`causeline: ${file} ended the process before the check was done.`);
      process.exitCode = 1;
    };
    process.on('exit', failEarlyExit);
    try {
      return (await load(file, address)) ?? (await sendTest(file, Number(timeout)));
    } finally {
      process.off('exit', failEarlyExit);
    }
  },
};

function addressOf(file: string): string {
  const isPreload = file === PRELOAD;
  const path = resolve(isPreload ? 'package.json' : file);
  if (!isPreload && !statSync(path, { throwIfNoEntry: false })?.isFile())
    throw new UsageError(`there is no file ${path}.`);
  // An app's outbox and packages are found from its script, which would be this command.
  process.argv.splice(1, Infinity, path);
  return isPreload ? file : pathToFileURL(path).href;
}

async function load(file: string, address: string): Promise<Output | undefined> {
  try {
    await import(address);
    return undefined;
  } catch (error) {
    return failure(`${file} could not be loaded.`, formatError(error, { redact: true }));
  }
}

async function sendTest(file: string, timeoutMs: number): Promise<Output> {
  // An SDK may finish its set-up in the next turn of the event loop.
  await sleep(0);
  const reporter = runningReporter();
  if (!reporter) return failure(`${file} did not call init. Name the file that does.`);
  if (!('observe' in reporter))
    return failure(`${file} calls the init of an older copy of Causeline. Update that copy.`);

  const results: Result[] = [];
  const { adapters, discard } = (reporter as Observable).observe((one) => void results.push(one));
  const sentBefore = reporter.sentSoFar();
  // An SDK drops an event that is just like the last one.
  const id = capture(new Error(`Test report from "causeline check" (${randomId().slice(0, 8)})`), {
    level: 'info',
    tags: { 'causeline.check': true },
    fingerprint: 'causeline check',
  });
  if (reporter.sentSoFar() === sentBefore)
    return failure('The test report was dropped by "ignore" or "beforeReport".');

  await reporter.flush(timeoutMs, true);
  // The app must not send it later.
  discard(id);

  const verdicts = adapters.flatMap((name, index) => {
    // The preload always has this adapter, which does nothing unless OpenTelemetry is set up.
    if (file === PRELOAD && name === 'otel' && !hasOpenTelemetry()) return [];
    const own = results.filter((result) => result.id === id && result.adapter === index);
    return { name, ...verdictOf(own) };
  });
  // The console adapter has no vendor, so it neither passes nor fails the check.
  const vendors = verdicts.filter(({ name }) => name !== 'console');
  const lines = verdicts.map(({ name, text }) =>
    oneLine(`${name}: ${name === 'console' ? 'printed' : text}`),
  );
  if (vendors.length === 0)
    return failure(...lines, 'No adapter sends to a vendor. Pass one: init({ adapters: [...] })');
  const code = vendors.every(({ hasArrived }) => hasArrived) ? 0 : 1;
  return { lines: [`Test report ${id}`, ...lines], code };
}

function verdictOf(results: readonly Result[]): { hasArrived: boolean; text: string } {
  const { decision, why } =
    results.find((one) => one.decision === 'printed') ?? results.at(-1) ?? {};
  if (decision === 'sent' && !why) return { hasArrived: true, text: 'arrived' };
  const text = {
    sent: `not confirmed: ${why}.`,
    printed: 'did not arrive: it was printed, as the SDK is missing or not set up.',
    refused: `refused: ${why}.`,
    failed: `did not arrive: ${why}.`,
    waiting: `did not arrive: ${NO_ANSWER.reason}. ${NO_ANSWER.advice}.`,
  }[decision ?? 'waiting'];
  return { hasArrived: false, text };
}

function hasOpenTelemetry(): boolean {
  return get(get(globalThis, Symbol.for('opentelemetry.js.api.1')), 'trace') !== undefined;
}

function failure(...lines: string[]): Output {
  return { lines, code: 1 };
}
