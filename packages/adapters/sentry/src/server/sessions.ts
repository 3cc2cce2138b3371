import type { Adapter } from '@causeline/core';
import { isObject } from '@causeline/core/base';
import { isReadable } from '../capture/enter.js';
import { caughtBy } from '../event/event.js';
import type { Parts } from '../parts/parts.js';
import type { Connection } from '../pending-event.js';

/** The SDK sends an error once, but each capture marks the session of the request that it is in. */
export const captureAgain: NonNullable<Parts['captureAgain']> = (client, thrown, how) => {
  const hint = { originalException: thrown, mechanism: caughtBy(how) };
  if (isObject(thrown) && isReadable(client, thrown)) client.captureException(thrown, hint);
};

/** To the host, `context` says that the SDK's async context is on, by which it can follow a request. */
const SENDER: Adapter = { name: 'sentry', context() {}, send() {} };

/** The first report makes the SDK update its session. That request must not hold a finished script either. */
export function detachSessionUpdates(connection: Connection): void {
  const { outlet, events } = connection;
  if (!outlet) return;
  const send = outlet.send.bind(outlet);
  outlet.send = (envelope, isReport) => {
    const isUpdate = events.size > 0 && envelope[1][0]?.[0].type === 'session';
    return isUpdate
      ? connection.owner.tools.around(
          () => send(envelope),
          SENDER,
          () => {},
        )
      : send(envelope, isReport);
  };
}
