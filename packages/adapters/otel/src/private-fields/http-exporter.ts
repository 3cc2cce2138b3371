// What Node's exporters of OTLP over HTTP know, for JSON and protobuf alike.

import { get, getText, isObject, isThenable, put, safely } from '@causeline/core/base';
import type { Exporter } from './provider.js';

type Headers = Readonly<Record<string, string>>;

/** What an exporter gives only through functions, which in newer versions are async. */
export interface Credentials {
  headers?: Headers | undefined;
  agent?: object | undefined;
}

/** The settings of an exporter that can be read synchronously. */
export interface HttpSettings {
  readonly url: string;
  readonly userAgent: string | undefined;
  readonly isGzipped: boolean;
  readonly serializer: { serializeRequest(items: readonly unknown[]): Uint8Array | undefined };
}

/** The wait before an exporter's own retry. It resolves false if there is to be none. */
export type Pause = (ms: number) => Promise<boolean> | undefined;

export function urlOf(exporter: Exporter): string | undefined {
  return getText(parametersOf(exporter), 'url');
}

/** The URL of an HTTP exporter, or the address of a gRPC one. */
export function addressOf(exporter: Exporter): string | undefined {
  return urlOf(exporter) ?? getText(get(retrierOf(exporter), '_parameters'), 'address');
}

/** Undefined unless the exporter is Node's OTLP over HTTP. */
export function settingsOf(exporter: Exporter): HttpSettings | undefined {
  const parameters = parametersOf(exporter);
  const url = urlOf(exporter);
  const serializer = get(get(exporter, '_delegate'), '_serializer') as HttpSettings['serializer'];
  const isForNode = typeof get(transportOf(exporter), '_loadUtils') === 'function';
  if (!url || !isForNode || typeof get(serializer, 'serializeRequest') !== 'function')
    return undefined;
  const isGzipped = get(parameters, 'compression') === 'gzip';
  return { url, userAgent: getText(parameters, 'userAgent'), isGzipped, serializer };
}

/**
 * Asks an exporter for its headers and its agent while promises still run. The result is filled in as the
 * answers come, and then follows the headers of each export, since a token may be renewed.
 */
export function prefetchCredentials(exporter: Exporter): Credentials {
  const known: Credentials = {};
  const parameters = parametersOf(exporter) as { headers(): unknown };
  const own = parameters.headers.bind(parameters);
  function headers(): unknown {
    const answer = own();
    whenGiven(answer, (given) => (known.headers = { ...(given as Headers) }));
    return answer;
  }
  put(parameters, 'headers', headers, true);
  safely(headers);
  // The exporter keeps this agent, so the app's factory is still called once.
  const utils = safely(() => (transportOf(exporter) as { _loadUtils(): unknown })._loadUtils());
  whenGiven(utils, (given) => (known.agent = get(given, 'agent') as object));
  return known;
}

/** An exporter waits for its next retry on a timer that holds the process. This lets `pause` do the waiting. */
export function pauseRetries(exporter: Exporter, pause: Pause): void {
  const retrier = retrierOf(exporter);
  const own = get(retrier, 'retry');
  if (!isObject(retrier) || typeof own !== 'function') return;
  function retry(data: unknown, timeoutMs: number, afterMs: number): unknown {
    const after = (ms: number): unknown => (own as typeof retry).call(retrier, data, timeoutMs, ms);
    // An endless delay is past the exporter's deadline, so it stops retrying and reports its last failure.
    const giveUp = { status: 'retryable', retryInMillis: Infinity };
    return pause(afterMs)?.then((isOver) => (isOver ? after(0) : giveUp)) ?? after(afterMs);
  }
  put(retrier, 'retry', retry, false);
}

function whenGiven(answer: unknown, take: (value: unknown) => void): void {
  if (isThenable(answer)) answer.then(take, () => {});
  else if (answer) take(answer);
}

function retrierOf(exporter: Exporter): unknown {
  return get(get(exporter, '_delegate'), '_transport');
}

function transportOf(exporter: Exporter): unknown {
  return get(retrierOf(exporter), '_transport');
}

function parametersOf(exporter: Exporter): unknown {
  return get(transportOf(exporter), '_parameters');
}
