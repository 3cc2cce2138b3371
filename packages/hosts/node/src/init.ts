import type { Causeline } from '@causeline/core';
import { TEXT, checkOptions, isObject } from '@causeline/core/base';
import {
  type CoreOptions,
  type ExitFlush,
  type OutboxCaps,
  coreRules,
  createExitFlush,
  makeObservable,
  start,
} from '@causeline/core/for-hosts';
import { threads } from './builtins.js';
import { createDetacher } from './detach/detach.js';
import { postingFromThread } from './post/poster.js';
import { watchExit } from './process/exit.js';
import { watchSuspects } from './process/suspects.js';
import { joinThreads } from './process/threads.js';
import { watchUncaught } from './process/uncaught.js';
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
  let exitFlush: ExitFlush;
  let isWorker: boolean | undefined;
  let reportDeferred: (() => void) | undefined;

  return start(options, {
    openStore: (destination, adapter) => openDiskStore(locate(destination, adapter)),
    endsWithoutNotice: () => (isWorker ??= !threads().isMainThread),
    around: detacher.around,
    lastChance: (delivery, flushTimeout) =>
      (exitFlush = createExitFlush(delivery, flushTimeout, postingFromThread())),
    reportDeferred: () => reportDeferred?.(),
    install(reporter) {
      makeObservable(reporter);
      const workers = joinThreads(reporter, options.adapters ?? []);
      const suspects = watchSuspects(reporter, exitFlush);
      const uncaught = watchUncaught(reporter, {
        exitFlush,
        suspects,
        onForeignExit: detacher.suspend,
        onCrash: workers.announce,
      });
      const stopExit = watchExit(reporter, detacher.stragglers, suspects.ending);
      reportDeferred = uncaught.reportDeferred;
      return () => {
        stopExit();
        uncaught.stop();
        suspects.stop();
        workers.leave();
      };
    },
  });
}
