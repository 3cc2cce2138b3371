import type { Envelope } from '@sentry/core';
import { thrownAmong } from '../event/exceptions.js';
import type { Connection } from '../pending-event.js';
import { packageOf } from '../sdk.js';

export function suitReactNative(connection: Connection): void {
  if (packageOf(connection.client).name !== 'react-native') return;
  markCrashes(connection);
  connection.onCounted = (envelope) => sendOtherItems(envelope, connection);
}

/**
 * The native side of React Native's SDK counts any unhandled error as a crash of the session, and writes
 * an event to disk before it returns only if the mechanism is `onerror`. So only a fatal error of this
 * run is given those two.
 */
function markCrashes({ client, events }: Connection): void {
  client.on('postprocessEvent', ({ exception, level }, hint) => {
    const mechanism = thrownAmong(exception?.values)?.mechanism;
    if (mechanism?.type !== 'uncaughtException' && mechanism?.type !== 'unhandledRejection') return;
    mechanism.handled = level !== 'fatal';
    if (level === 'fatal' && !events.get(hint?.event_id)?.origin) mechanism.type = 'onerror';
  });
}

/** This SDK puts its client reports into the envelope of an event. */
function sendOtherItems([headers, items]: Envelope, { sdkTransport }: Connection): void {
  const { event_id: _id, ...rest } = headers;
  const others = (items as Envelope[1][number][]).filter(
    ([{ type }]) => type !== 'event' && type !== 'attachment',
  );
  if (others.length > 0) sdkTransport?.send([rest, others] as Envelope).then(undefined, () => {});
}
