import { isObject } from '@causeline/core/base';
import { isReadable } from '../capture/enter.js';
import { caughtBy } from '../event/event.js';
import type { Runtime } from '../runtimes/runtime.js';

/** The SDK sends an error once, but each capture marks the session of the request that it is in. */
export const captureAgain: NonNullable<Runtime['captureAgain']> = (client, thrown, how) => {
  const hint = { originalException: thrown, mechanism: caughtBy(how) };
  if (isObject(thrown) && isReadable(client, thrown)) client.captureException(thrown, hint);
};
