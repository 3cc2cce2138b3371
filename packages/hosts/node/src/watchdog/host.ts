import type { CoreOptions, ExitFlush, Reporter } from '@causeline/core/for-hosts';
import type { WatchdogOptions } from './options.js';

/** What the host gives the watchdog. */
export interface Host extends WatchdogOptions {
  readonly reporter: Reporter;
  readonly exitFlush: ExitFlush;
  readonly options: CoreOptions;
  /** Where runs are recorded, unless the app stores nothing. */
  readonly folder: string | undefined;
}
