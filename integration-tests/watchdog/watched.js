import { closing, createApp } from '../support/app.js';
import { VENDORS, withVendor } from '../support/vendors.js';
import { PRELUDE, distinct, drive, headline } from './drive.js';

/**
 * An app with the watchdog on, and its vendor's mock. `start` runs a script and gives the means to steer it.
 * `restart` is a start that ends by itself. `options` is source text.
 */
export async function watched(
  script,
  { vendor = VENDORS[0], blockedMs = 60_000, options = '', files, ...defaults } = {},
) {
  const mock = closing(await vendor.mock());
  const setUp = (ms) => withVendor(vendor, mock, `watchdog: { blockedMs: ${ms} }, ${options}`);
  const app = createApp({
    'app.mjs': `${setUp(blockedMs)} ${PRELUDE}\n${script}`,
    'next.mjs': setUp(60_000),
    ...files,
  });
  const arrived = () => distinct(mock.reports);
  return {
    app,
    mock,
    arrived,
    headlines: () => arrived().map(headline).sort(),
    start(name = 'app.mjs', given = {}) {
      const started = app.start(name, { ...defaults, ...given });
      return { ...started, ...drive(started, app), arrived };
    },
    restart: (given) => app.run('next.mjs', { runtime: defaults.runtime, ...given }),
  };
}
