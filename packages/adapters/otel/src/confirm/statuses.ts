import { get, safely } from '@causeline/core/base';
import { builtin } from '../builtin.js';
import { urlOf } from '../private-fields/http-exporter.js';
import type { Exporter } from '../private-fields/provider.js';

const RESPONSES = 'http.client.response.finish';

type Channels = Record<
  'subscribe' | 'unsubscribe',
  (name: string, listener: (message: unknown) => void) => void
>;

interface Request {
  readonly protocol: string;
  readonly path: string;
  getHeader(name: string): string;
}

/**
 * Hears of each failing status that these exporters get in Node, and returns the way to stop. An exporter
 * retries a 429, 502, 503 or 504 for ten seconds, and then fails without saying which it was.
 */
export function watchStatuses(
  exporters: readonly Exporter[],
  hear: (status: number) => void,
): () => void {
  const urls = exporters.map(urlOf);
  const channels = builtin<Channels>('node:diagnostics_channel');
  // A throw in a subscriber would be an uncaught exception.
  const listener = (message: unknown): void =>
    safely(() => {
      const status = Number(get(get(message, 'response'), 'statusCode'));
      const request = get(message, 'request') as Request;
      if (
        status >= 300 &&
        urls.includes(`${request.protocol}//${request.getHeader('host')}${request.path}`)
      )
        hear(status);
    });
  safely(() => channels?.subscribe(RESPONSES, listener));
  return () => safely(() => channels?.unsubscribe(RESPONSES, listener));
}
