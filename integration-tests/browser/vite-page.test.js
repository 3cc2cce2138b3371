import { execFile } from 'node:child_process';
import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { mockSentry } from 'causeline/testing';
import { expect, test } from 'vitest';
import { PROJECT, closing, createApp } from '../support/app.js';
import { launchChromium } from '../support/chromium.js';
import { serveSite } from '../support/site.js';
import { PATIENCE, titles } from './shop.js';

const EXAMPLES = join(PROJECT, '../examples');

/** Builds the example for production, and returns its files. */
async function build(dsn) {
  const { folder } = createApp();
  await promisify(execFile)(
    process.execPath,
    ['node_modules/vite/bin/vite.js', 'build', 'vite-page', '--outDir', folder, '--assetsDir', '.'],
    { cwd: EXAMPLES, env: { ...process.env, NODE_ENV: 'production', VITE_SENTRY_DSN: dsn } },
  );
  return Object.fromEntries(
    readdirSync(folder).map((name) => [name, readFileSync(join(folder, name))]),
  );
}

test('the Vite example reports a handled and an unhandled failure, each with its cause', async () => {
  const mock = closing(await mockSentry({ loopback: true }));
  const url = await serveSite(await build(mock.dsn));
  const page = await closing(await launchChromium()).newPage();
  await page.goto(url);

  await page.click('#prices');
  const [handled] = await mock.waitFor(1, PATIENCE);
  expect(await page.textContent('[role=status]')).toContain(handled.id);
  await page.click('#checkout');

  const reports = await mock.waitFor(2, PATIENCE);
  expect(reports.map(titles)).toEqual([
    [
      'TraceableError: Could not load prices',
      `Response: HTTP 404 Not Found from ${url}/api/prices`,
    ],
    ['TraceableError: Checkout failed', `Response: HTTP 404 Not Found from ${url}/api/orders`],
  ]);
  expect(reports).toMatchObject([
    { handled: true },
    { handled: false, links: [{ data: { items: 3 } }, {}] },
  ]);
});
