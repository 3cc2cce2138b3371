// One life of a reporting process. It notes each error that it makes, and then ends as it is told to.

import { appendFileSync } from 'node:fs';
import * as Sentry from '@sentry/node';
import { capture, flush, init } from 'causeline';
import { sentry } from 'causeline/sentry';

const { DSN: dsn, LEDGER, LIFE, ENDING } = process.env;
init({ adapters: [sentry(Sentry, { dsn })], flushTimeout: 500 });

/** Each error is named by its root cause, so a report that arrives in part does not count. */
function failure(name) {
  appendFileSync(LEDGER, `${LIFE}-${name}\n`);
  return new Error('outer', { cause: new Error(`${LIFE}-${name}`) });
}

const captureTwo = () =>
  ['a', 'b'].forEach((name) => capture(failure(name), { fingerprint: name }));

const ENDINGS = {
  finished: captureTwo,
  exited() {
    captureTwo();
    process.exit(0);
  },
  rejected() {
    captureTwo();
    void Promise.reject(failure('crash'));
  },
  // The crash is on disk before this monitor runs. From then on, the kill may come at any moment.
  killed() {
    process.on('uncaughtExceptionMonitor', () => console.log('crashed'));
    throw failure('crash');
  },
  drained: async () => process.exit((await flush(60_000)) ? 0 : 1),
};

setImmediate(ENDINGS[ENDING]);
