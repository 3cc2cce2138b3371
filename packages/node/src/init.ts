import type { Causeline } from '@causeline/core';
import {
  type CoreOptions,
  type OutboxCaps,
  TEXT,
  checkOptions,
  coreRules,
  isObject,
  start,
} from '@causeline/core/internal';
import { threads } from './builtins.js';
import { createDetacher } from './process/detach.js';
import { watchEnding } from './process/ending.js';
import { watchUncaught } from './process/uncaught.js';
import { joinThreads } from './process/threads.js';
import { openDiskStore } from './store/disk-store.js';
import { folderFor } from './store/folder.js';

interface DiskOutbox extends OutboxCaps {
  /** The folder for stored reports. By default it is under `$XDG_STATE_HOME` or `~/.local/state`. */
  readonly directory?: string | undefined;
}

/** The options of `init` in Node. */
export type InitOptions = CoreOptions<DiskOutbox>;

/**
 * Reports this thread's uncaught exceptions and unhandled rejections. The process still lives or
 * dies as it would have. A second call replaces the first.
 */
export function init(options: InitOptions = {}): Causeline {
  checkOptions('init', options, coreRules({ directory: TEXT }));
  const locate = folderFor(isObject(options.outbox) ? options.outbox.directory : undefined);
  const detacher = createDetacher();
  let catchUp: (() => void) | undefined;

  return start(options, {
    openStore: (shelf) => openDiskStore(locate(shelf)),
    endsWithoutNotice: () => !threads().isMainThread,
    around: detacher.around,
    catchUp: () => catchUp?.(),
    install(reporter) {
      const family = joinThreads(reporter, options.adapters ?? []);
      const uncaught = watchUncaught(reporter, {
        onForeignExit: detacher.suspend,
        onCrash: family.announce,
      });
      const stopEnding = watchEnding(reporter);
      catchUp = uncaught.catchUp;
      return () => {
        stopEnding();
        uncaught.stop();
        family.leave();
      };
    },
  });
}
