import { mockSentry } from 'causeline/testing';
import { afterAll, beforeAll } from 'vitest';
import { closing } from '../support/app.js';
import { ENGINE, launchBrowser } from '../support/engine.js';
import { bundle, serveSite } from '../support/site.js';
import { LISTEN_IN_WEBKIT } from '../support/webkit.js';

/** A test waits this long only if it is about to fail. */
export const PATIENCE = 60_000;

/** The usual set-up. Scripts see `Sentry`, `sentry`, `dsn` and all of `causeline` as globals. */
export const INIT = 'init({ adapters: [sentry(Sentry, { dsn })] });';

const LIBRARY = `
  import * as Sentry from '@sentry/browser';
  import * as causeline from 'causeline';
  import * as adapter from 'causeline/sentry';
  Object.assign(globalThis, { Sentry }, causeline, adapter);`;

/** A site with a page of its own runs this first, if a test asks what the browser has printed. */
export const LISTEN = ENGINE === 'webkit' ? LISTEN_IN_WEBKIT : '';

/** Firefox starts the message of an uncaught error with its type. */
const TYPE = /^\w*Error: /;

const PAGE = `<!doctype html><link rel="icon" href="data:,"><body>
  <script src="/library.js"></script><script src="/app.js"></script>`;

/** Starts one browser for a test file, and returns the way to set up a site in it. */
export function useShop(launchOptions) {
  let browser;
  let library;
  beforeAll(async () => {
    [browser, library] = await Promise.all([
      launchBrowser(launchOptions),
      bundle(LIBRARY, { format: 'iife' }),
    ]);
  });
  afterAll(() => browser.close());

  /** A site that runs `script`, with its own origin storage and Sentry mock. `files` may be made from the DSN. */
  return async function createShop(script, files = {}) {
    const mock = closing(await mockSentry({ loopback: true }));
    const context = closing(await browser.newContext());
    const url = await serveSite({
      'index.html': PAGE,
      'blank.html': '<!doctype html>',
      'library.js': `globalThis.dsn = '${mock.dsn}';${LISTEN}${library}`,
      'app.js': script,
      ...(typeof files === 'function' ? await files(mock.dsn) : files),
    });

    /** Opens a tab, which notes what the browser prints as `uncaught` and `logged`. */
    async function open(path = '/') {
      const page = Object.assign(await context.newPage(), { uncaught: [], logged: [] });
      page.on('pageerror', ({ message }) => page.uncaught.push(message.replace(TYPE, '')));
      page.on('console', (message) => page.logged.push(message.text()));
      await page.goto(url + path);
      return page;
    }

    /** All reports, once `count` have come and neither Causeline nor Sentry has any more to send. */
    async function settled(page, count = 1) {
      await mock.waitFor(count, PATIENCE);
      await page.evaluate(`flush(${PATIENCE}).then(() => Sentry.flush(${PATIENCE}))`);
      return mock.reports;
    }

    return { mock, context, url, open, settled };
  };
}

/** A report's chain, as `Type: message` lines. */
export function titles({ links }) {
  return links.map(({ type, message }) => `${type}: ${message}`);
}

/** The values in the page's outbox. */
export function storedIn(page) {
  return page.evaluate(() =>
    Object.entries(localStorage).flatMap(([key, text]) =>
      key.startsWith('causeline:') ? text : [],
    ),
  );
}
