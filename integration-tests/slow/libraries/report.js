// Makes every library fail three times: one failure, a repeat of it, and a different one. With
// SDK=plain they go to Sentry's SDK alone. Otherwise they go through Causeline, and each report is printed.

import { setImmediate } from 'node:timers/promises';
import * as Sentry from '@sentry/node';
import { capture, flush, init } from 'causeline';
import { sentry } from 'causeline/sentry';

const TRIES = { first: [false, 1041], repeat: [false, 2077], other: [true, 1041] };

const isPlain = process.env.SDK === 'plain';
Sentry.init({
  dsn: process.env.DSN,
  // It would drop each repeat.
  integrations: (defaults) => defaults.filter(({ name }) => name !== 'Dedupe'),
});

const reports = [];
const recorder = { name: 'recorder', send: (report) => (reports.push(report), 'delivered') };
if (!isPlain) init({ adapters: [sentry(Sentry), recorder], outbox: false });

async function failureOf(fail, which) {
  // Or the very first would have the frames of the module's start, which its repeat lacks.
  await setImmediate();
  try {
    return await fail(...which);
  } catch (error) {
    return error;
  }
}

export async function report(failures) {
  for (const [library, fail] of Object.entries(failures)) {
    for (const [attempt, which] of Object.entries(TRIES)) {
      await Sentry.withIsolationScope(async (scope) => {
        scope.clearBreadcrumbs();
        const failure = await failureOf(fail, which);
        (isPlain ? Sentry.captureException : capture)(failure, { tags: { library, attempt } });
      });
    }
    await (isPlain ? Sentry.flush(60_000) : flush(60_000));
  }

  // The clients' pools would keep the process alive.
  process.stdout.write(JSON.stringify(reports), () => process.exit());
}
