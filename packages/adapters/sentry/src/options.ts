import { isObject } from '@causeline/core/base';
import { sdkIn } from './sdk.js';

/** A Sentry SDK as a whole: what `import * as Sentry from '@sentry/node'` gives. */
export interface SentryModule {
  init?(options: never): unknown;
  getClient(): unknown;
}

export type SdkSource<Sentry> = Sentry | (() => Sentry | PromiseLike<Sentry>) | undefined;

export type OptionsOf<Sentry> = Sentry extends { init(options: infer Options): unknown }
  ? NonNullable<Options>
  : never;

export function checkArguments(sdk: unknown, options: unknown): void {
  if (sdk && typeof sdk !== 'function' && !sdkIn(sdk)) {
    throw new TypeError(
      "Causeline sentry: pass the SDK first, as in sentry(Sentry, { dsn }) or sentry(() => import('@sentry/node'), { dsn }).",
    );
  }
  if (options !== undefined && !isObject(options)) {
    throw new TypeError('Causeline sentry: the options must be an object, such as { dsn }.');
  }
}
