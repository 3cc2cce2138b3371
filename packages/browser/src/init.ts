import type { Causeline } from '@causeline/core';
import {
  BOOLEAN,
  type CoreOptions,
  type OutboxCaps,
  checkOptions,
  coreRules,
  start,
} from '@causeline/core/internal';
import { openOriginStore } from './origin-store.js';
import { watchPage } from './page.js';
import { watchUncaught } from './uncaught.js';

/** The app shares the origin's few megabytes of `localStorage`, so most are left to it. */
const CAPS: OutboxCaps = { maxReports: 50, maxBytes: 524_288 };

/** The options of `init` in a page, a worker or an edge runtime. */
export interface InitOptions extends CoreOptions {
  /** Reports ResizeObserver loop notices and browser extensions' errors, instead of counting them. */
  readonly keepNoise?: boolean | undefined;
}

/**
 * Reports the uncaught errors and unhandled rejections of this page or worker. They still reach the
 * console and the app's own handlers. A second call replaces the first.
 */
export function init(options: InitOptions = {}): Causeline {
  checkOptions<InitOptions>('init', options, { ...coreRules(), keepNoise: BOOLEAN });
  const isPage = typeof document === 'object';
  let page: ReturnType<typeof watchPage> | undefined;

  return start(options, {
    openStore: isPage ? openOriginStore : undefined,
    caps: CAPS,
    watchesWindow: true,
    catchUp: () => page?.beforeCapture(),
    install(reporter) {
      const stopUncaught = watchUncaught(reporter, options.keepNoise);
      if (isPage) page = watchPage(reporter);
      return () => {
        page?.stop();
        stopUncaught();
      };
    },
  });
}
