import { get, safely } from '@causeline/core/base';
import { builtin } from '../builtin.js';
import { variable } from '../options.js';
import {
  type Credentials,
  prefetchCredentials,
  settingsOf,
} from '../private-fields/http-exporter.js';
import type { Exporter } from '../private-fields/provider.js';

/** An agent's options that only say how it keeps its sockets, or that it has set itself. */
const POOLING =
  /^(keepAlive\w*|max\w*Sockets|scheduling|timeout|noDelay|maxCachedSessions|path|defaultPort|protocol)$/;

/** The agent options that can be copied to another thread. Any other may be an app's own check. */
const PORTABLE =
  /^(ca|cert|key|pfx|passphrase|crl|servername|rejectUnauthorized|ciphers|m(in|ax)Version|secure(Protocol|Options)|family|localAddress|proxyEnv)$/;

const credentials = /* @__PURE__ */ new WeakMap<Exporter, Credentials>();

/** An exporter's headers and agent, asked for once. Only Node's HTTP exporters have them. */
export function credentialsOf(exporter: Exporter): Credentials | undefined {
  if (!credentials.has(exporter) && settingsOf(exporter))
    credentials.set(exporter, safely(() => prefetchCredentials(exporter)) ?? {});
  return credentials.get(exporter);
}

/** The options that let another thread connect as this agent does. Undefined if there are none. */
export function optionsOfAgent(agent: object | undefined): object | undefined {
  // The exporter has no agent yet. From SDK 3, the one that it creates follows these variables.
  if (!agent) return ['HTTP_PROXY', 'HTTPS_PROXY'].some(isSet) ? undefined : {};
  const isPlain = ['node:http', 'node:https'].some(
    (name) => agent.constructor === builtin<{ Agent: unknown }>(name)?.Agent,
  );
  const options = Object.entries(get(agent, 'options') ?? {}).filter(
    ([name, value]) => value !== undefined && !POOLING.test(name),
  );
  return isPlain && options.every(([name]) => PORTABLE.test(name))
    ? Object.fromEntries(options)
    : undefined;
}

/** For a process that exits before any promise has run: the headers that the environment gives, by OTLP's rules. */
export function headersOfEnvironment(signal: 'TRACES' | 'LOGS'): Record<string, string> {
  const pairs = ['', `${signal}_`]
    .flatMap((own) => variable(`OTEL_EXPORTER_OTLP_${own}HEADERS`)?.split(',') ?? [])
    .map((pair) => /^([^=]+)=(.+)$/.exec(pair)?.slice(1))
    .flatMap((pair) => (pair ? [pair.map((part) => decodeURIComponent(part.trim()))] : []));
  return Object.fromEntries(pairs) as Record<string, string>;
}

function isSet(name: string): boolean {
  return !!(variable(name) || variable(name.toLowerCase()));
}
