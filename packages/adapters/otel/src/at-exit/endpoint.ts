import type { ExitRequest } from '@causeline/core';
import { get, safely } from '@causeline/core/base';
import { builtin } from '../builtin.js';
import { unwatchedExportOf } from '../confirm/channel.js';
import { settingsOf } from '../private-fields/http-exporter.js';
import type { Exporter } from '../private-fields/provider.js';

/** The SDK adds its version, which no exporter shows. */
const USER_AGENT = 'OTel-OTLP-Exporter-JavaScript';

/** An agent's options that only say how it keeps its sockets. */
const POOLING = /^(keepAlive\w*|max\w*Sockets|scheduling|timeout|noDelay|maxCachedSessions)$/;

/** Those that are plain data, and mean the same to another thread. Any other may be a proxy or a check. */
const PORTABLE =
  /^(ca|cert|key|pfx|passphrase|crl|servername|rejectUnauthorized|ciphers|m(in|ax)Version|secure(Protocol|Options)|family|localAddress)$/;

/** Builds the request that an exporter would make for these spans or log records. */
export type Endpoint = (items: readonly unknown[]) => ExitRequest;

/** An app may change its headers, so an exporter is read again once any promise has run. */
let known: Map<Exporter, Endpoint | undefined> | undefined;

/** Undefined if only the exporter itself can make its requests. */
export function endpointOf(exporter: Exporter): Endpoint | undefined {
  if (!known) void Promise.resolve().then(() => (known = undefined));
  known ??= new Map();
  if (!known.has(exporter))
    known.set(
      exporter,
      safely(() => readEndpoint(exporter)),
    );
  return known.get(exporter);
}

function readEndpoint(exporter: Exporter): Endpoint | undefined {
  // The package global-agent sends every request of this thread through its proxy.
  if (isWrapped(exporter) || get(globalThis, 'GLOBAL_AGENT')) return undefined;
  const settings = settingsOf(exporter);
  const zlib = builtin<{ gzipSync(bytes: Uint8Array): Uint8Array }>('node:zlib');
  if (!settings || !zlib) return undefined;

  const { url, userAgent, isGzipped, agentOptions, serializer } = settings;
  const tls = Object.entries(agentOptions).filter(
    ([name, value]) => value !== undefined && !POOLING.test(name),
  );
  if (!tls.every(([name]) => PORTABLE.test(name))) return undefined;
  const headers = {
    ...settings.headers,
    'User-Agent': userAgent ? `${userAgent} ${USER_AGENT}` : USER_AGENT,
    ...(isGzipped && { 'Content-Encoding': 'gzip' }),
  };

  return (items) => {
    const bytes = serializer.serializeRequest(items);
    if (!bytes) throw new Error("the exporter's serializer gave nothing to send");
    return {
      url,
      headers,
      body: isGzipped ? zlib.gzipSync(bytes) : bytes,
      tls: Object.fromEntries(tls),
    };
  };
}

/** The SDK's exporters inherit `export` from their base class. Any other may filter or change what is sent. */
function isWrapped(exporter: Exporter): boolean {
  const chain: unknown[] = [];
  for (let link: unknown = exporter; link; link = Object.getPrototypeOf(link)) chain.push(link);
  // The last one is `Object.prototype`.
  return chain.length < 3 || unwatchedExportOf(exporter) !== get(chain.at(-2), 'export');
}
