import { later, safely } from '@causeline/core/base';
import type { Client } from '@sentry/core';
import { isConnected } from './connection.js';
import { INTEGRATION_NAME } from './integration/integration.js';
import type { Connection } from './pending-event.js';
import type { Sdk } from './sdk.js';

/** The app may set Sentry up after Causeline or do so again, and on Cloudflare a request may have its own client. */
export interface Clients {
  /** The connection to the client that is current, or else to the last one that was. */
  current(): Connection | undefined;
  /** Connects to each client that is yet to come, at the latest with its first event. */
  awaitOthers(): void;
}

export function followClients(
  sdk: Sdk,
  join: (client: Client) => Connection,
  isClosing: () => boolean,
): Clients {
  let latest: Connection | undefined;

  function current(): Connection | undefined {
    // While a replaced reporter finishes its flush, the current client is its successor's.
    const client = latest && isClosing() ? undefined : sdk.getClient();
    if (client && client !== latest?.client) latest = join(client);
    return latest;
  }

  return {
    current,
    awaitOthers() {
      const connect = (): Connection | undefined => (isClosing() ? undefined : current());
      sdk.getGlobalScope?.().addEventProcessor((event, hint) => {
        const client = sdk.getClient();
        if (!client || isConnected(client)) return event;
        const isSeen = client.getIntegrationByName(INTEGRATION_NAME);
        const integration = connect()?.integration;
        return integration && !isSeen ? integration.catchUp(event, hint, client) : event;
      });
      // An edge runtime throws if a timer is set while a module loads.
      safely(() => later(0, connect));
    },
  };
}
