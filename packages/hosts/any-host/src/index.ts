// Types only. Under `node10` and `bundler`, TypeScript cannot know which host an app will get.

import type { InitOptions as BrowserOptions } from '@causeline/browser';
import type { Causeline } from '@causeline/core';
import type { InitOptions as NodeOptions } from '@causeline/node';
import type { InitOptions as ReactNativeOptions } from '@causeline/react-native';

export * from '@causeline/core';

/** The options of `init` on any host. At run time, a host rejects those of another. */
export interface InitOptions extends Omit<BrowserOptions, 'outbox'> {
  /** Where and how much to store of what could not be sent, or false to store nothing. */
  readonly outbox?: NodeOptions['outbox'] | ReactNativeOptions['outbox'];
}

/**
 * Reports uncaught errors and unhandled rejections. The app still lives or dies as it would have.
 * A second call replaces the first.
 */
export declare function init(options?: InitOptions): Causeline;
