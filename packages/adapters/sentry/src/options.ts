import { checkOptions, get, isObject } from '@causeline/core/base';
import { READ_RULES } from '@causeline/core/for-adapters';
import { sdkIn } from './sdk.js';

/** A Sentry SDK as a whole: what `import * as Sentry from '@sentry/node'` gives. */
export interface SentryModule {
  init?(options: never): unknown;
  getClient(): unknown;
}

/** A Sentry client: what `Sentry.init` returns. */
export interface SentryClient {
  getDsn(): unknown;
  getEventProcessors(): unknown;
}

export type SdkSource<Sentry> = Sentry | (() => Sentry | PromiseLike<Sentry>) | undefined;

export type OptionsOf<Sentry> = Sentry extends { init(options: infer Options): unknown }
  ? NonNullable<Options>
  : never;

export function checkArguments(sdk: unknown, options: unknown): void {
  if (sdk && typeof sdk !== 'function' && !sdkIn(sdk)) {
    throw new TypeError(
      "Causeline sentry: pass the SDK first, as in sentry(Sentry, { dsn }), sentry(Sentry.init({ dsn })) or sentry(() => import('@sentry/node'), { dsn }).",
    );
  }
  if (options && typeof get(sdk, 'getEventProcessors') === 'function') {
    throw new TypeError('Causeline sentry: a client takes no options. Give them to Sentry.init.');
  }
  if (options !== undefined && !isObject(options)) {
    throw new TypeError('Causeline sentry: the options must be an object, such as { dsn }.');
  }
}

export function checkReadOptions(options: unknown): void {
  checkOptions('sentryIntegration', options, READ_RULES);
}
