import type { Client } from '@sentry/core';
import type { Connection } from '../pending-event.js';

/** Spotlight shows events on the developer's machine. It gets them from a hook, and needs no DSN. */
export function hasSpotlight(client: Client): boolean {
  return ['Spotlight', 'SpotlightBrowser'].some((name) => client.getIntegrationByName(name));
}

export function acceptSpotlight(connection: Connection): void {
  connection.hasReceiver ||= hasSpotlight(connection.client);
}
