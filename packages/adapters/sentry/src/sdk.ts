import { get } from '@causeline/core/base';
import type { Client, Scope, Span } from '@sentry/core';

/** The part of a Sentry SDK that the adapter calls. Of `sentry(client)`, there is only `getClient`. */
export interface Sdk {
  getClient(): Client | undefined;
  /** Cloudflare's SDK has none: its `withSentry` makes the client. */
  init?(options: object): unknown;
  getCurrentScope?(): Scope;
  getGlobalScope?(): Scope;
  getActiveSpan?(): Span | undefined;
  readonly makeNodeTransport?: unknown;
}

/** A CommonJS build that is loaded with `import()` may have everything under `default`. */
export function sdkIn(given: unknown): Sdk | undefined {
  if (typeof get(given, 'getEventProcessors') === 'function')
    return { getClient: () => given as Client };
  return [given, get(given, 'default')].find(
    (sdk): sdk is Sdk => typeof get(sdk, 'getClient') === 'function',
  );
}

/** The SDK that made a client, such as `node` or `react-native`. */
export function packageOf(client: Client): { name: string; version: string } {
  const { name = '', version = '' } = client.getSdkMetadata()?.sdk ?? {};
  return { name: name.replace(/^sentry\.javascript\.|\.expo$/g, ''), version };
}
