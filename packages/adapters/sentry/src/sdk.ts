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

/** The first major version that has the `postprocessEvent` hook. */
const FIRST_SUPPORTED = 9;

/** The same for the SDKs that count their versions apart from the rest. */
const FIRST_SUPPORTED_OF: Readonly<Record<string, number>> = {
  'react-native': 7,
  electron: 6,
  capacitor: 2,
};

/** A CommonJS build that is loaded with `import()` may have everything under `default`. */
export function sdkIn(given: unknown): Sdk | undefined {
  if (typeof get(given, 'getEventProcessors') === 'function')
    return { getClient: () => given as Client };
  return [given, get(given, 'default')].find(
    (sdk): sdk is Sdk => typeof get(sdk, 'getClient') === 'function',
  );
}

/** What to tell the app, if its SDK gives us no chance to finish an event before `beforeSend`. */
export function tooOld(client: Client): string | undefined {
  const { name, version } = packageOf(client);
  const needed = FIRST_SUPPORTED_OF[name] ?? FIRST_SUPPORTED;
  return parseInt(version, 10) < needed
    ? `@sentry/${name} ${version} is too old, so the events that it captures by itself get no chain and are not masked. Update it to version ${needed} or later`
    : undefined;
}

/** The SDK that made a client, such as `node` or `react-native`. */
export function packageOf(client: Client): { name: string; version: string } {
  const { name = '', version = '' } = client.getSdkMetadata()?.sdk ?? {};
  return { name: name.replace(/^sentry\.javascript\.|\.expo$/g, ''), version };
}
