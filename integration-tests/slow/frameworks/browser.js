import { afterAll, beforeAll } from 'vitest';
import { closing } from '../../support/app.js';
import { launchChromium } from '../../support/chromium.js';

/** Starts one Chromium for a test file, and returns the way to open a page that notes what it prints. */
export function useBrowser() {
  let browser;
  beforeAll(async () => void (browser = await launchChromium()));
  afterAll(() => browser.close());

  return async function open(url) {
    const page = Object.assign(closing(await browser.newPage()), { printed: [] });
    // Only the frames may differ, as `init` lets stacks be longer.
    const note = (kind, text) => page.printed.push(`${kind}: ${text.split('\n')[0]}`);
    page.on('console', (message) => note(message.type(), message.text()));
    page.on('pageerror', ({ message }) => note('uncaught', message));
    page.setDefaultTimeout(120_000);
    await page.goto(url);
    return page;
  };
}
