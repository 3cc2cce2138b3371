// What Node's exporters of OTLP over HTTP know, for JSON and protobuf alike. The SDK's own functions
// are told from the app's by their source, in patterns that a minifier leaves intact.

import { get, getText, isObject, isThenable } from '@causeline/core/base';
import { variablesOf } from './closure.js';
import type { Exporter } from './provider.js';

// async () => { const requiredHeaders = { ...(await defaultHeaders()) }; … await fallbackHeaders() … await userProvidedHeaders() … }
const AWAITED_CALL = /\bawait\s+([\w$]+)\(\)/g;

// async () => headers
const CONSTANT = /^async\s*\(\)\s*=>\s*([\w$]+)$/;

// const { Agent } = await module; … const { ca, cert, key, ...insecureOptions } = options;
const AGENT_FROM_OPTIONS =
  /\{\s*Agent\b[^}]*\}\s*=\s*await\b[^]*\{\s*ca\b[^,]*,\s*cert\b[^,]*,\s*key\b[^,]*,\s*\.\.\.[\w$]+\s*\}\s*=\s*([\w$]+)/;

/** How an exporter makes its requests. */
export interface HttpSettings {
  readonly url: string;
  readonly headers: Readonly<Record<string, string>>;
  readonly userAgent: string | undefined;
  readonly isGzipped: boolean;
  readonly agentOptions: object;
  readonly serializer: { serializeRequest(items: readonly unknown[]): Uint8Array | undefined };
}

export function urlOf(exporter: Exporter): string | undefined {
  return getText(parametersOf(exporter), 'url');
}

/** Undefined for any other exporter, and for one whose headers or agent come from a function of the app's. */
export function settingsOf(exporter: Exporter): HttpSettings | undefined {
  const parameters = parametersOf(exporter);
  const url = urlOf(exporter);
  const serializer = get(get(exporter, '_delegate'), '_serializer') as HttpSettings['serializer'];
  if (!url || typeof get(serializer, 'serializeRequest') !== 'function') return undefined;

  const agentOptions = objectIn(get(parameters, 'agentFactory'), AGENT_FROM_OPTIONS);
  const headers = agentOptions && headersIn(get(parameters, 'headers'));
  if (!headers) return undefined;
  const isGzipped = get(parameters, 'compression') === 'gzip';
  const userAgent = getText(parameters, 'userAgent');
  return { url, headers, userAgent, isGzipped, agentOptions, serializer };
}

/** The first transport retries, and the second one posts. */
function parametersOf(exporter: Exporter): unknown {
  return ['_delegate', '_transport', '_transport', '_parameters'].reduce<unknown>(get, exporter);
}

/** Merges as the SDK does: the environment's headers, then the app's, then the content type. */
function headersIn(merge: unknown): Record<string, string> | undefined {
  const names = [...String(merge).matchAll(AWAITED_CALL)].map(([, name = '']) => name);
  const sources = names.length === 3 ? variablesOf(merge, names) : undefined;
  const [required, fromEnvironment, fromApp] = (sources ?? []).map((source) =>
    source ? objectIn(source, CONSTANT) : {},
  );
  if (!required || !fromEnvironment || !fromApp) return undefined;
  const entries = Object.entries<unknown>({ ...fromEnvironment });
  entries.push(...Object.entries(fromApp), ...Object.entries(required));
  return Object.fromEntries(
    entries
      .filter(([, value]) => value !== undefined)
      .map(([name, value]) => [name, String(value)]),
  );
}

/** The object in the variable that a pattern finds in a function's source. */
function objectIn(closure: unknown, pattern: RegExp): object | undefined {
  const name = pattern.exec(String(closure))?.[1];
  const value = name && variablesOf(closure, [name])?.[0];
  return isObject(value) && !isThenable(value) ? value : undefined;
}
