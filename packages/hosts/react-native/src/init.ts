import type { Causeline } from '@causeline/core';
import { checkOptions, isObject } from '@causeline/core/base';
import { type CoreOptions, type OutboxCaps, coreRules, start } from '@causeline/core/for-hosts';
import { createAppStore } from './app-store.js';
import { watchRejections } from './rejections.js';
import type { Runtime } from './runtime.js';
import { type AsyncStorageLike, type MmkvLike, isStorage, storageOf } from './storage.js';
import { watchUncaught } from './uncaught.js';

/** The store is the app's, and on Android AsyncStorage has 6 MB in all. */
const CAPS: OutboxCaps = { maxReports: 100, maxBytes: 1_048_576 };

const STORE = 'AsyncStorage, an MMKV instance, or an object with the methods of either';

interface AppOutbox extends OutboxCaps {
  /** The app's AsyncStorage or MMKV instance. React Native has no storage of its own. */
  readonly store: AsyncStorageLike | MmkvLike;
}

/** The options of `init` in React Native. */
export type InitOptions = CoreOptions<AppOutbox>;

/**
 * Reports the app's uncaught errors and unhandled rejections. The earlier handler still gets each
 * error, so the app lives or dies as it would have. A second call replaces the first.
 *
 * - Android pauses timers in the background, so a vendor that never answers can delay a crash
 *   beyond `flushTimeout`.
 * - The last library to set the engine's rejection tracker wins. On Hermes, `close()` cannot
 *   restore the previous one.
 * - If something replaces the global `Promise`, its rejections are not seen.
 */
export function init(options: InitOptions = {}): Causeline {
  checkOptions('init', options, coreRules({ store: [isStorage, STORE] }));
  const { outbox } = options;
  const storage = isObject(outbox) ? outbox.store : undefined;
  if (outbox && !storage) {
    throw new TypeError(`Causeline init: the option "outbox.store" must be ${STORE}.`);
  }
  const store = storage && createAppStore(storageOf(storage));
  const runtime = globalThis as Runtime;

  return start(options, {
    openStore: store?.open,
    caps: CAPS,
    install(reporter) {
      const stopRejections = watchRejections(runtime, reporter);
      const stopUncaught = watchUncaught(runtime, reporter, () => store?.idle());
      return () => {
        stopUncaught();
        stopRejections();
      };
    },
  });
}
