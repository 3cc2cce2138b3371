import { type Causeline, capture, flush } from '@causeline/core';
import { BOOLEAN, checkOptions, inDevelopment } from '@causeline/core/base';
import {
  type CoreOptions,
  type OutboxCaps,
  coreRules,
  start,
  useFullOutput,
} from '@causeline/core/for-hosts';
import { openOriginStore } from './origin-store.js';
import { watchPage } from './page.js';
import { uncaughtOf } from './uncaught.js';

declare const process: { readonly env: { readonly NODE_ENV?: string } };

/** The app shares the origin's few megabytes of `localStorage`, so most are left to it. */
const CAPS: OutboxCaps = { maxReports: 50, maxBytes: 524_288 };

/** The options of `init` in a page, a worker or an edge runtime. */
export interface InitOptions extends CoreOptions {
  /** Reports ResizeObserver loop notices and the errors of extensions and link scanners, instead of counting them. */
  readonly keepNoise?: boolean | undefined;
}

/**
 * Reports the uncaught errors and unhandled rejections of this page or worker. They still reach the
 * console and the app's own handlers. A second call replaces the first.
 *
 * - A thrown string or a syntax error has no frames. The position that the browser gives is in the
 *   data, as `location`.
 * - A thrown `Response` is reported with its status and URL, and a thrown `error` event with its
 *   element and URL.
 * - Plain HTTP has no Web Locks. There, two tabs may send the same report, and a page repeats its
 *   worker's uncaught error.
 *
 * If a dedicated worker has no `init`, its page reports the uncaught error half a second later,
 * with only the message and location.
 *
 * Where there is no `addEventListener`, it adds no handlers, but `capture` and `flush` work.
 */
export function init(options: InitOptions = {}): Causeline {
  inDevelopment(() => process.env.NODE_ENV !== 'production' && helpDeveloper)?.(options);
  try {
    return startHere(options);
  } catch (error) {
    // This is the app's first import, so a throw would leave the page blank.
    console.warn('Causeline could not start.', error);
    return { capture, flush, close: flush };
  }
}

function startHere(options: InitOptions): Causeline {
  const isPage = typeof document === 'object';
  let catchUp: (() => void) | undefined;

  const causeline = start(options, {
    openStore: isPage ? openOriginStore : undefined,
    caps: CAPS,
    watchesWindow: true,
    install(reporter) {
      const uncaught = uncaughtOf(reporter, options.keepNoise);
      catchUp = uncaught.catchUp;
      const stopUncaught = uncaught.watch();
      const stopPage = isPage ? watchPage(reporter.lifecycle) : undefined;
      return () => {
        stopPage?.();
        stopUncaught();
      };
    },
  });
  // Only now have the adapters been started.
  catchUp?.();
  return causeline;
}

function helpDeveloper(options: InitOptions): void {
  checkOptions<InitOptions>('init', options, { ...coreRules(), keepNoise: BOOLEAN });
  useFullOutput();
}
