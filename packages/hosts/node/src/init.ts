import type { Adapter, Causeline } from '@causeline/core';
import { BOOLEAN, type Rule, checkOptions, get, isObject } from '@causeline/core/base';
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
import { postingFromThread } from './post/poster.js';
import { watchExit } from './process/exit.js';
import { watchServers } from './process/servers.js';
import { watchPossibleCrashes } from './process/possible-crashes.js';
import { watchUncaught } from './process/uncaught.js';
import { watchWorkers } from './process/workers.js';
import { around } from './requests/around.js';
import { openRequestScopes } from './requests/incoming.js';
import { watchCalls } from './requests/outgoing.js';
import { watchSdkRequests } from './requests/sdk-requests.js';
import { openDiskStore } from './store/disk-store.js';
import { folderFor } from './store/folder.js';
import {
  freeReservedDescriptor,
  reserveDescriptor,
  withReservedDescriptor,
} from './store/reserved-descriptor.js';
import { WATCHDOG, type WatchdogOptions } from './watchdog/options.js';
import { linkWatchdog } from './watchdog/link.js';

/** An empty text is what an unset variable gives, and counts as absent. */
const FOLDER: Rule = [(value) => typeof value === 'string', 'a path'];

interface DiskOutbox extends OutboxCaps {
  /** The folder for stored reports. By default it is under `$XDG_STATE_HOME` or `~/.local/state`. */
  readonly directory?: string | undefined;
}

/** The options of `init` in Node. */
export interface InitOptions extends CoreOptions<DiskOutbox> {
  /** False keeps incoming requests from being scopes. On Node 20 and 22 those take an async hook. */
  readonly requestScopes?: boolean | undefined;
  /** Reports a blocked event loop, heap exhaustion, kills and native crashes. `CAUSELINE_WATCHDOG=1` does the same. */
  readonly watchdog?: boolean | WatchdogOptions | undefined;
}

/**
 * Reports this thread's uncaught exceptions and unhandled rejections. The process still lives or
 * dies as it would have. A second call replaces the first.
 *
 * - An `Error` rejected in strict mode, or thrown at the top level of an ES module, has the
 *   mechanism `uncaughtException`.
 * - A worker that throws a primitive is reported twice if its parent crashes with it.
 */
export function init(options: InitOptions = {}): Causeline {
  const rules = { ...coreRules({ directory: FOLDER }), requestScopes: BOOLEAN, watchdog: WATCHDOG };
  checkOptions<InitOptions>('init', options, rules);
  const locate = folderFor(isObject(options.outbox) ? options.outbox.directory : undefined);
  const vendors = (options.adapters ?? []).filter((adapter): adapter is Adapter => !!adapter);
  const servers = watchServers();
  const watchdog = linkWatchdog(options, locate);
  let exitFlush: ExitFlush;
  let startWatchdog: (() => void) | undefined;
  /** Set by a crash. */
  let tellOfCrash: (() => void) | undefined;
  let isWorker: boolean | undefined;
  let reportDeferred: (() => void) | undefined;
  if (vendors.length > 0 && options.outbox !== false) reserveDescriptor();

  /** An app may emit `exit` itself and live on, and must then keep its servers. */
  function beforeFreeze(): void {
    if (tellOfCrash || get(process, '_exiting') === true) servers.close();
  }

  function onCrash(tell: () => void): void {
    tellOfCrash = tell;
    watchdog.ending();
    freeReservedDescriptor();
    // Building the report takes a while too. An app that runs on may need its own server to send.
    if (vendors.length > 0 && vendors.every(exitFlush.serves)) servers.close();
  }

  const causeline = start(options, {
    openStore: (...whose) => openDiskStore(withReservedDescriptor(() => locate(...whose))),
    endsWithoutNotice: () => (isWorker ??= !threads().isMainThread),
    around,
    syncFlush: (delivery, flushTimeout) => {
      const posting = postingFromThread(beforeFreeze, () => tellOfCrash?.());
      exitFlush = createExitFlush(delivery, flushTimeout, posting);
      return { ...exitFlush, finish: () => (watchdog.ending(), exitFlush.finish()) };
    },
    reportDeferred: () => reportDeferred?.(),
    install(reporter) {
      makeObservable(reporter);
      const workers = watchWorkers(reporter, vendors);
      const possibleCrashes = watchPossibleCrashes(reporter, exitFlush);
      const uncaught = watchUncaught(reporter, { exitFlush, possibleCrashes, workers, onCrash });
      const sdkRequests = watchSdkRequests(reporter);
      const stopExit = watchExit(reporter, sdkRequests, possibleCrashes.ending, watchdog.needsTurn);
      const stopCalls = watchCalls();
      const stopScopes =
        options.requestScopes === false ? undefined : openRequestScopes(watchdog.addRequest);
      reportDeferred = uncaught.reportDeferred;
      startWatchdog = () => watchdog.start(reporter, exitFlush);
      return () => {
        stopExit();
        stopCalls();
        stopScopes?.();
        for (const part of [watchdog, uncaught, possibleCrashes, workers, servers]) part.stop();
        // `close` goes on to flush.
        void Promise.resolve().then(reporter.close).then(sdkRequests.stop);
      };
    },
  });
  // It asks the adapters for the release, so they must have started.
  startWatchdog?.();
  return causeline;
}
