import type { ExitRequest } from '@causeline/core';
import { get, safely } from '@causeline/core/base';
import { builtin } from '../builtin.js';
import { unwatchedExportOf } from '../confirm/channel.js';
import { settingsOf } from '../private-fields/http-exporter.js';
import type { Exporter } from '../private-fields/provider.js';
import { credentialsOf, headersOfEnvironment, optionsOfAgent } from './credentials.js';

/** The SDK adds its version, which no exporter shows. */
export const USER_AGENT = 'OTel-OTLP-Exporter-JavaScript';

const OPENING_BRACE = 0x7b;

/** Builds the request that an exporter would make for these spans or log records. */
export type Endpoint = (items: readonly unknown[], signal: 'TRACES' | 'LOGS') => ExitRequest;

/** Undefined if only the exporter itself can make its requests. */
export function endpointOf(exporter: Exporter): Endpoint | undefined {
  // The package global-agent sends every request of this thread through its proxy.
  if (isWrapped(exporter) || get(globalThis, 'GLOBAL_AGENT')) return undefined;
  const settings = settingsOf(exporter);
  const known = credentialsOf(exporter);
  const tls = safely(() => optionsOfAgent(known?.agent));
  const zlib = builtin<{ gzipSync(bytes: Uint8Array): Uint8Array }>('node:zlib');
  if (!settings || !tls || !zlib) return undefined;
  const { url, userAgent, isGzipped, serializer } = settings;

  return (items, signal) => {
    const bytes = serializer.serializeRequest(items);
    if (!bytes) throw new Error("the exporter's serializer gave nothing to send");
    const type = bytes[0] === OPENING_BRACE ? 'application/json' : 'application/x-protobuf';
    const headers = {
      'User-Agent': userAgent ? `${userAgent} ${USER_AGENT}` : USER_AGENT,
      ...(known?.headers ?? { ...headersOfEnvironment(signal), 'Content-Type': type }),
      ...(isGzipped && { 'Content-Encoding': 'gzip' }),
    };
    return { url, headers, body: isGzipped ? zlib.gzipSync(bytes) : bytes, tls };
  };
}

/** The SDK's exporters inherit `export` from their base class. Any other may filter or change what is sent. */
function isWrapped(exporter: Exporter): boolean {
  const chain: unknown[] = [];
  for (let link: unknown = exporter; link; link = Object.getPrototypeOf(link)) chain.push(link);
  // The last one is `Object.prototype`.
  return chain.length < 3 || unwatchedExportOf(exporter) !== get(chain[chain.length - 2], 'export');
}
