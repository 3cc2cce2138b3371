import type { AdapterTools } from '@causeline/core';
import { IS_BRIEF, get, put, safely } from '@causeline/core/base';
import type { Client } from '@sentry/core';
import { addScope } from './event/event.js';
import {
  type CauselineIntegration,
  INTEGRATION_NAME,
  createIntegration,
} from './integration/integration.js';
import type { Runtime } from './runtimes/runtime.js';
import type { Connection, ClientListener, PendingEvent } from './pending-event.js';
import { interceptEvents } from './private-members.js';
import type { Sdk } from './sdk.js';
import { wrapTransport } from './transport/transport.js';

const connections = /* @__PURE__ */ new WeakMap<Client, Connection>();

export function isConnected(client: Client): boolean {
  return connections.has(client);
}

/** Gives a client's events to `listener`. The client is set up only once, however often `init` is called. */
export function connect(
  client: Client,
  sdk: Sdk,
  listener: ClientListener,
  runtime: Runtime,
): Connection {
  let connection = connections.get(client);
  if (connection) connection.listener = listener;
  else {
    connections.set(client, (connection = setUp(client, listener, runtime)));
    safely(() => runtime.onConnect?.(connection as Connection, sdk));
  }
  return connection;
}

function setUp(client: Client, first: ClientListener, runtime: Runtime): Connection {
  const events: Connection['events'] = new Map();
  /** Undefined once the reporter is closed, so that the SDK sends its own events directly. */
  const listener = (): ClientListener | undefined =>
    connection.listener.tools.isClosing() ? undefined : connection.listener;

  const integration = addIntegration(client, first.tools, runtime);
  integration.reporting = {
    read: (thrown) => connection.listener.tools.read(thrown),
    sourceOf({ event_id: id }) {
      const pending = events.get(id);
      return pending?.listener?.sourceOf(pending, client);
    },
    addScope: (event, ...whose) => addScope(event, connection.listener.tools.scopeOf(...whose)),
    noteOther: () => connection.listener.noteOther(),
  };

  // Set by `beforeSendEvent`, and read by `take` when the client then calls the transport.
  let leaving: PendingEvent | undefined;
  client.on('beforeSendEvent', (event, hint = {}) => {
    // What has not been masked is not stored.
    const isTaken = listener() && integration.hasMasked(hint);
    leaving =
      events.get(hint.event_id) ?? (isTaken ? { connection, listener: listener() } : undefined);
    if (leaving) leaving.event = event;
  });
  const sdkTransport = wrapTransport(client, {
    take(envelope, answer) {
      const pending = leaving;
      if (!pending || pending.event !== envelope[1][0]?.[1]) return false;
      leaving = undefined;
      pending.listener?.arrive(Object.assign(pending, { envelope, answer }));
      return true;
    },
    untilSent: () => connection.listener.untilSent(),
  });

  const connection: Connection = {
    client,
    integration,
    sdkTransport,
    listener: first,
    events,
    intercepts: interceptEvents(client, (unprocessed) => {
      const own = events.get(unprocessed.hint.event_id);
      const by = own?.listener ?? listener();
      return by ? by.intercept(connection, unprocessed, own) : unprocessed.process();
    }),
    isEnabled: client.getOptions().enabled !== false,
    hasReceiver: !!client.getDsn(),
    // `GlobalHandlers` skips an `error` event that repeats a worker's or `sentryWrapped`'s error.
    handlerFor: ({ origin }) =>
      client.getIntegrationByName('GlobalHandlers') && { mayDecline: !!origin.message },
    isOpen: () =>
      client.getOptions().enabled !== false && !!(client.getTransport() ?? !client.getDsn()),
  };

  client.on('flush', () => safely(() => connection.listener.sendHeld(false)));
  // The client's `close` hook fires after its last flush, too late to send anything.
  before(client, 'close', () => connection.listener.sendHeld(true));
  before(client, 'recordDroppedEvent', (reason, category) => {
    if (reason === 'callback_error' && category === 'error') connection.hasHookThrown = true;
  });
  const isKnown = (): unknown => connection.intercepts && (sdkTransport || !client.getTransport());
  if (!IS_BRIEF && !isKnown() && !runtime.tooOld?.(client))
    first.tools.warn(
      'this Sentry SDK is not known, so less is limited and stored. Update Causeline',
    );
  return connection;
}

/**
 * Adds the integration, unless the app has. It gets another name, since Causeline 0.1 and 0.2 would
 * take an integration named `Causeline` for their own, and then mask nothing.
 */
function addIntegration(
  client: Client,
  tools: Required<AdapterTools>,
  runtime: Runtime,
): CauselineIntegration {
  const name = `${INTEGRATION_NAME}Adapter`;
  const known = [INTEGRATION_NAME, name]
    .map((one) => client.getIntegrationByName<CauselineIntegration>(one))
    .find((one) => one?.hasMasked);
  const integration = known ?? Object.assign(createIntegration(tools, runtime), { name });
  if (!known) client.addIntegration(integration);
  return integration;
}

/** Hears of each call of one of the client's public methods. */
function before(client: Client, method: keyof Client, hear: (...args: unknown[]) => void): void {
  const own = get(client, method) as (...args: unknown[]) => unknown;
  function wrapped(...args: unknown[]): unknown {
    safely(() => hear(...args));
    return own.apply(client, args);
  }
  put(client, method, wrapped, false);
}
