import { get, safely } from '@causeline/core/base';
import { builtin } from '../builtin.js';
import { urlOf } from '../private-fields/http-exporter.js';
import type { Exporter } from '../private-fields/provider.js';

const CHANNELS = ['http.client.response.finish', 'http.client.request.error'];

type Channels = Record<
  'subscribe' | 'unsubscribe',
  (name: string, listener: (message: unknown) => void) => void
>;

interface Request {
  readonly protocol: string;
  readonly path: string;
  getHeader(name: string): string;
}

/** How one request of an exporter has failed. */
export type Failure = { readonly status: number } | { readonly error: unknown };

/**
 * Calls `hear` for each failed request of these exporters, and returns a function that stops. An
 * exporter itself retries a refused connection or a 503 for ten seconds before it tells.
 */
export function watchAttempts(
  exporters: readonly Exporter[],
  hear: (failure: Failure) => void,
): () => void {
  const urls = exporters.map(urlOf);
  const channels = builtin<Channels>('node:diagnostics_channel');
  // A throw in a subscriber would be an uncaught exception.
  const listener = (message: unknown): void =>
    safely(() => {
      const request = get(message, 'request') as Request;
      if (!urls.includes(`${request.protocol}//${request.getHeader('host')}${request.path}`))
        return;
      const error = get(message, 'error');
      const status = Number(get(get(message, 'response'), 'statusCode'));
      if (error ?? status >= 300) hear(error ? { error } : { status });
    });
  for (const name of CHANNELS) safely(() => channels?.subscribe(name, listener));
  return () => CHANNELS.forEach((name) => safely(() => channels?.unsubscribe(name, listener)));
}
