import { later, safely } from '@causeline/core/base';
import type { Client } from '@sentry/core';
import { type AtExit, type Connection, connect } from './connection.js';
import { INTEGRATION_NAME } from './integration/integration.js';
import type { Tools } from './older-copies.js';
import type { Sdk } from './sdk.js';

/** The app may set Sentry up after Causeline or do so again, and on Cloudflare a request may have its own client. */
export interface Connections {
  /** The hold on the client that is current, or else on the last one that was. */
  current(): Connection | undefined;
  /** Whether the current client is the one that was connected to last. */
  isConnected(): boolean;
  /** Connects to each client that is yet to come, at the latest with its first event. */
  awaitClients(): void;
  passTo(tools: Tools): void;
  close(): void;
}

export type PrepareExit = (sdk: Sdk, connection: Connection) => AtExit | undefined;

export function createConnections(sdk: Sdk, first: Tools, prepareExit?: PrepareExit): Connections {
  let tools = first;
  let all = new WeakMap<Client, Connection>();
  let latest: Connection | undefined;

  function open(client: Client): Connection {
    const connection = connect(sdk, client, tools);
    connection.atExit = safely(() => prepareExit?.(sdk, connection));
    return connection;
  }

  function current(): Connection | undefined {
    // While a replaced reporter finishes its flush, the current client is its successor's.
    const client = latest && tools.isClosing() ? undefined : sdk.getClient();
    if (!client) return latest;
    all.set(client, (latest = all.get(client) ?? open(client)));
    return latest;
  }

  return {
    current,
    isConnected: () => latest !== undefined && latest.client === sdk.getClient(),
    awaitClients() {
      const join = (): Connection | undefined => (tools.isClosing() ? undefined : current());
      sdk.getGlobalScope().addEventProcessor((event, hint) => {
        const client = sdk.getClient();
        if (!client || all.has(client)) return event;
        const isSeen = client.getIntegrationByName(INTEGRATION_NAME);
        const integration = join()?.integration;
        return !isSeen && integration?.catchUp ? integration.catchUp(event, hint, client) : event;
      });
      // An edge runtime throws if a timer is set while a module loads.
      safely(() => later(0, join));
    },
    passTo(next) {
      tools = next;
      latest?.passTo(next);
    },
    close() {
      latest?.close();
      latest = undefined;
      all = new WeakMap();
    },
  };
}
