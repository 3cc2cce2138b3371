// Tells the Node host which requests are the SDK's, so that a silent server cannot hold a finished script.

import type { AdapterTools } from '@causeline/core';
import { get } from '@causeline/core/base';
import { sdkRequestsIn } from '@causeline/core/for-adapters';
import { usesOwnProxyAgent } from '../at-exit/endpoint.js';
import { node } from '../at-exit/node.js';
import type { Connection } from '../pending-event.js';
import type { Sdk } from '../sdk.js';

export function claimRequests(tools: AdapterTools, current: () => Connection | undefined): void {
  sdkRequestsIn(tools)?.claim((url, request) => {
    const client = current()?.client;
    const tunnel = client?.getOptions().tunnel;
    // A tunnel is the app's own address, which it may also call by itself.
    if (tunnel) return url === new URL(tunnel).href && !hasGlobalAgent(request);
    const { name, version } = client?.getSdkMetadata()?.sdk ?? {};
    return new URL(url).searchParams.get('sentry_client') === `${name}/${version}`;
  });
}

function hasGlobalAgent(request: object): boolean {
  return (['node:http', 'node:https'] as const).some(
    (name) => node().getBuiltinModule(name).globalAgent === get(request, 'agent'),
  );
}

/** The SDK's agent for a proxy gives a request its socket only once the proxy has answered. */
export function claimProxySockets(connection: Connection, sdk: Sdk): void {
  const { client, sdkTransport } = connection;
  if (!sdkTransport || !usesOwnProxyAgent(sdk, client)) return;
  const { send } = sdkTransport;
  sdkTransport.send = (...args) =>
    sdkRequestsIn(connection.listener.tools)?.claimSockets(() => send(...args)) ?? send(...args);
}
