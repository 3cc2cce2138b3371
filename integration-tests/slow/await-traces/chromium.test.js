import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { awaitTraces } from 'causeline/plugin';
import * as vite from 'vite';
import { launchChromium } from '../../support/chromium.js';
import { assertShop, folderWith, through } from './shop.js';

function configOf(name) {
  const root = folderWith(name, { 'index.html': '<script type="module" src="/main.js"></script>' });
  const address = { host: '127.0.0.1', port: 0 };
  return {
    root,
    cacheDir: join(root, '.vite'),
    configFile: false,
    logLevel: 'silent',
    plugins: [awaitTraces.vite()],
    build: { sourcemap: true },
    server: address,
    preview: address,
  };
}

async function errorsAt({ resolvedUrls }, t) {
  const browser = await launchChromium();
  t.after(() => browser.close());
  const page = await browser.newPage();
  const printed = page.waitForEvent('console', {
    predicate: (message) => message.type() === 'log',
    timeout: 120_000,
  });
  await page.goto(resolvedUrls.local[0], { timeout: 120_000 });
  return JSON.parse((await printed).text());
}

await test("in Chromium, a minified build's map leads to each await", async (t) => {
  const config = configOf('chromium');
  const { output } = await vite.build(config);
  const server = await vite.preview(config);
  t.after(() => server.close());

  const map = readFileSync(join(config.root, 'dist', `${output[0].fileName}.map`), 'utf8');
  assertShop(await errorsAt(server, t), through(map));
});

await test("in Chromium, so do the maps of Vite's development server", async (t) => {
  const server = await (await vite.createServer(configOf('chromium-dev'))).listen();
  t.after(() => server.close());

  const errors = await errorsAt(server, t);
  const maps = {};
  for (const path of ['/cart.js', '/store.js']) {
    maps[path] = through((await server.transformRequest(path)).map);
  }
  assertShop(errors, (frame) => maps[new URL(frame.file).pathname]?.(frame) ?? frame);
});
