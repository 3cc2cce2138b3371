// The request that the SDK's transport for Node would make of an envelope.

import type { ExitRequest } from '@causeline/core';
import { get } from '@causeline/core/base';
import type { Client, Envelope } from '@sentry/core';
import type { Sdk } from '../sdk.js';
import { node } from './node.js';

const GZIP_ABOVE = 32_768;

/** The options of `makeNodeTransport`. */
interface TransportOptions {
  readonly headers?: Record<string, string>;
  readonly caCerts?: unknown;
  readonly proxy?: string | false;
  readonly httpModule?: unknown;
}

export type Endpoint = (envelope: Envelope) => ExitRequest;

/** Undefined if the app has its own transport or a proxy, which a plain request would bypass. */
export function endpointOf(sdk: Sdk, client: Client): Endpoint | undefined {
  if (!hasNodeTransport(sdk, client) || usesOwnProxyAgent(sdk, client)) return undefined;
  const { headers, caCerts } = optionsOf(client);
  const url = urlOf(client);

  return (envelope) => {
    const body = serialize(envelope);
    const isLarge = body.length > GZIP_ABOVE;
    return {
      url,
      headers: { ...headers, ...(isLarge && { 'content-encoding': 'gzip' }) },
      body: isLarge ? node().getBuiltinModule('node:zlib').gzipSync(body) : body,
      tls: caCerts ? { ca: caCerts } : undefined,
    };
  };
}

export function usesOwnProxyAgent(sdk: Sdk, client: Client): boolean {
  return (
    hasNodeTransport(sdk, client) && isProxied(new URL(urlOf(client)), optionsOf(client).proxy)
  );
}

/** Whether the client has the SDK's own transport for Node, with a valid address and Node's own HTTP. */
function hasNodeTransport(sdk: Sdk, client: Client): boolean {
  const { transport } = client.getOptions();
  // With `sentry(client)` there is no `makeNodeTransport` to compare with, only its name.
  const isDefault = sdk.init
    ? transport === sdk.makeNodeTransport
    : transport.name === 'makeNodeTransport';
  const isNode = !!get(node(), 'getBuiltinModule');
  return isDefault && isNode && URL.canParse(urlOf(client)) && !optionsOf(client).httpModule;
}

function optionsOf(client: Client): TransportOptions {
  return (client.getOptions().transportOptions ?? {}) as TransportOptions;
}

/** A line of headers, and then a line of headers and a payload for each item. */
function serialize([headers, items]: Envelope): Uint8Array {
  const { Buffer } = node().getBuiltinModule('node:buffer');
  const parts = [headers, ...items.flat()].map((part: unknown) =>
    part instanceof Uint8Array
      ? part
      : Buffer.from(typeof part === 'string' ? part : JSON.stringify(part)),
  );
  return Buffer.concat(
    parts.flatMap((part, index) => (index > 0 ? [Buffer.from('\n'), part] : part)),
  );
}

function urlOf(client: Client): string {
  const { tunnel } = client.getOptions();
  const dsn = client.getDsn();
  if (tunnel || !dsn) return tunnel ?? '';
  const { protocol, host, port, path, projectId, publicKey = '' } = dsn;
  const { name, version } = client.getSdkMetadata()?.sdk ?? {};
  const query = new URLSearchParams({
    sentry_version: '7',
    sentry_key: publicKey,
    sentry_client: `${name}/${version}`,
  });
  const base = [`${protocol}://${host}${port ? `:${port}` : ''}`, path].filter(Boolean).join('/');
  return `${base}/api/${projectId}/envelope/?${query.toString()}`;
}

function isProxied({ protocol, host, hostname }: URL, option: TransportOptions['proxy']): boolean {
  const { http_proxy: forAll, https_proxy: forTls, no_proxy: exempt } = node().env;
  const isExempt = exempt?.split(',').some((end) => host.endsWith(end) || hostname.endsWith(end));
  if (option === false || isExempt) return false;
  return !!(option || forAll || (protocol === 'https:' && forTls));
}
