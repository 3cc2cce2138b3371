// Only a bundler gets this file. For Node, `scripts/on-demand.js` writes one that loads the code when it is called.

import * as watchdog from './watchdog.js';

/** Calls back at once, so that an app which dies as it starts is watched too. */
export function loadWatchdog(use: (loaded: typeof watchdog) => void): void {
  use(watchdog);
}
