// One life of a reporting process. It notes each error that it makes, and then ends as it is told to.

import { appendFileSync, writeSync } from 'node:fs';

const { LEDGER, LIFE, ENDING } = process.env;

export const KILLED_ENDINGS = ['killed', 'killedInListener'];
export const OTHER_ENDINGS = [
  'finished',
  'exited',
  'rejected',
  'listenerExits',
  'listenerExitsLater',
];

/** Each error is named by its root cause, so a report that arrives in part does not count. */
function failure(name) {
  appendFileSync(LEDGER, `${LIFE}-${name}\n`);
  return new Error('outer', { cause: new Error(`${LIFE}-${name}`) });
}

function crashInto(event, listener) {
  process.on(event, listener);
  throw failure('crash');
}

/** The crash is on disk before any listener runs. From then on, the kill may come at any moment. */
const askForKill = () => writeSync(1, 'crashed');

export function live({ capture, flush }) {
  const captureTwo = () =>
    ['a', 'b'].forEach((name) => capture(failure(name), { fingerprint: name }));

  const endings = {
    finished: captureTwo,
    exited() {
      captureTwo();
      process.exit(0);
    },
    rejected() {
      captureTwo();
      void Promise.reject(failure('crash'));
    },
    listenerExits() {
      captureTwo();
      crashInto('uncaughtException', () => process.exit(3));
    },
    listenerExitsLater: () => crashInto('uncaughtException', () => setTimeout(process.exit, 20, 3)),
    killed: () => crashInto('uncaughtExceptionMonitor', askForKill),
    killedInListener: () => crashInto('uncaughtException', () => (askForKill(), process.exit(3))),
    drained: async () => process.exit((await flush(100_000)) ? 0 : 1),
  };
  endings[ENDING]();
}
