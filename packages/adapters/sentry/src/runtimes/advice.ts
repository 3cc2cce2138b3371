import type { Client } from '@sentry/core';
import { type Sdk, packageOf } from '../sdk.js';

/** The first major version that has the `postprocessEvent` hook. */
const FIRST_SUPPORTED = 9;

/** The same for the SDKs that count their versions apart from the rest. */
const FIRST_SUPPORTED_OF: Readonly<Record<string, number>> = {
  'react-native': 7,
  electron: 6,
  capacitor: 2,
};

/** What to tell the app, if its SDK gives us no chance to finish an event before `beforeSend`. */
export function tooOld(client: Client): string | undefined {
  const { name, version } = packageOf(client);
  const needed = FIRST_SUPPORTED_OF[name] ?? FIRST_SUPPORTED;
  return parseInt(version, 10) < needed
    ? `@sentry/${name} ${version} is too old, so the events that it captures by itself get no chain and are not masked. Update it to version ${needed} or later`
    : undefined;
}

/** What to do when reports have nowhere to go. `hasClient` says that only the DSN is missing. */
export function adviceFor(sdk: Sdk | undefined, hasClient: boolean): string {
  if (!sdk) return 'Install @sentry/node or @sentry/browser and pass it to sentry()';
  if (hasClient) return 'Pass one: sentry(Sentry, { dsn })';
  return sdk.init
    ? 'Call Sentry.init, or pass its options: sentry(Sentry, { dsn })'
    : 'Wrap the handler in Sentry.withSentry';
}
