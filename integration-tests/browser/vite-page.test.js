import { execFile } from 'node:child_process';
import { readFileSync, readdirSync } from 'node:fs';
import { SourceMap } from 'node:module';
import { basename, join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { PROJECT, createApp } from '../support/app.js';
import { PATIENCE, titles, useShop } from './shop.js';

const createShop = useShop();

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

test('the Vite example reports each kind of failure, and its maps lead to the throw', async () => {
  let files;
  const { mock, url, open } = await createShop('', async (dsn) => (files = await build(dsn)));
  const page = await open();
  await page.waitForFunction("!!document.querySelector('button')");
  for (const [index, id] of ['prices', 'checkout', 'cart'].entries()) {
    await page.evaluate(`document.getElementById('${id}').click()`);
    await mock.waitFor(index + 1, PATIENCE);
  }

  const { reports } = mock;
  expect(reports.map(titles)).toEqual([
    [
      'TraceableError: Could not load prices',
      `Response: HTTP 404 Not Found from ${url}/api/prices`,
    ],
    ['TraceableError: Checkout failed', `Response: HTTP 404 Not Found from ${url}/api/orders`],
    ['TraceableError: The saved cart is damaged', expect.stringMatching(/^SyntaxError: /)],
  ]);
  expect(reports).toMatchObject([
    { handled: true },
    { handled: false, links: [{ data: { items: 3 } }, {}] },
    { handled: false, data: { componentStack: expect.any(String) } },
  ]);
  const text = await page.evaluate('document.body.textContent');
  expect(text).toContain(`${reports[0].id}The cart cannot be shown.`);

  function sourceOf({
    links: [
      {
        frames: [{ file, line, column }],
      },
    ],
  }) {
    const map = JSON.parse(files[`${basename(file)}.map`]);
    const { originalSource, originalLine } = new SourceMap(map).findEntry(line - 1, column - 1);
    return map.sourcesContent[map.sources.indexOf(originalSource)].split('\n')[originalLine];
  }
  expect(reports.map(sourceOf)).toEqual(
    reports.map(({ links }) => expect.stringContaining(`new TraceableError('${links[0].message}'`)),
  );
});
