import { launchChromium } from './chromium.js';
import { launchFirefox } from './firefox.js';
import { launchWebKit } from './webkit.js';

/** The engine that this run tests. Each has a project in `vitest.config.js`. */
export const ENGINE = process.env.ENGINE ?? 'chromium';

/** Only there can a test list listeners, crash a tab or go offline. */
export const IS_CHROMIUM = ENGINE === 'chromium';

/** Starts that engine. `options` are for Chromium. */
export const launchBrowser = {
  chromium: launchChromium,
  firefox: launchFirefox,
  webkit: launchWebKit,
}[ENGINE];
