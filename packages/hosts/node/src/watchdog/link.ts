import { isObject, safely } from '@causeline/core/base';
import type { CoreOptions, ExitFlush, Reporter } from '@causeline/core/for-hosts';
import { threads } from '../builtins.js';
import { isNode } from '../process/other-runtimes.js';
import type { folderFor } from '../store/folder.js';
import { loadWatchdog } from './load.js';
import type { WatchdogOptions } from './options.js';
import type { Watchdog } from './watchdog.js';

/** The host's link to a watchdog that may never be loaded. Until one has started, it does nothing. */
export interface WatchdogLink extends Watchdog {
  start(reporter: Reporter, exitFlush: ExitFlush): void;
}

export function linkWatchdog(
  options: CoreOptions & { readonly watchdog?: boolean | WatchdogOptions | undefined },
  locate: ReturnType<typeof folderFor>,
): WatchdogLink {
  const { watchdog: option = process.env.CAUSELINE_WATCHDOG === '1' } = options;
  let watchdog: Watchdog | undefined;

  /** A death is reported by the same app, to the same vendors. Others may share its `outbox.directory`. */
  function findFolder({ routes }: Reporter): string {
    const { app } = locate('', 'watchdog').label();
    const vendors = routes.map(({ adapter, guarded }) => [
      adapter.name,
      guarded(() => adapter.destination?.()),
    ]);
    return locate(`watchdog ${app} ${vendors.join(' ')}`, 'watchdog').path;
  }

  return {
    start(reporter, exitFlush) {
      if (!option || !threads().isMainThread) return;
      if (!isNode()) return reporter.warn('the watchdog runs only in Node');
      const folder = options.outbox === false ? undefined : safely(() => findFolder(reporter));
      const host = { ...(isObject(option) && option), reporter, exitFlush, options, folder };
      loadWatchdog(({ startWatchdog }) => {
        try {
          if (reporter.lifecycle.state === 'running') watchdog = startWatchdog(host);
        } catch (error) {
          reporter.warn('the watchdog could not start', error);
        }
      });
    },
    addRequest: (scope, response, connection) => watchdog?.addRequest(scope, response, connection),
    needsTurn: () => watchdog?.needsTurn() ?? false,
    ending: () => watchdog?.ending(),
    stop() {
      watchdog?.stop();
      watchdog = undefined;
    },
  };
}
