import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { sampleOf } from '../../bench/bundles.js';
import { PROJECT, closing } from '../support/app.js';
import { PATIENCE, titles, useShop } from './shop.js';

const createShop = useShop();

const SERVE = `
  import { createServer } from 'vite';
  const server = await createServer({ logLevel: 'error', cacheDir: '.vite', server: { host: '127.0.0.1', port: 0 } });
  process.send((await server.listen()).resolvedUrls.local[0]);`;

/** Vite chooses its export conditions by the NODE_ENV of its process, so it gets a process of its own. */
async function serve(script) {
  mkdirSync(join(PROJECT, '.tmp'), { recursive: true });
  const cwd = mkdtempSync(join(PROJECT, '.tmp/dev-'));
  writeFileSync(join(cwd, 'index.html'), '<script type="module" src="./main.js"></script>');
  writeFileSync(join(cwd, 'main.js'), script);
  const server = spawn(process.execPath, ['--input-type=module', '--eval', SERVE], {
    cwd,
    env: { ...process.env, NODE_ENV: 'development' },
    stdio: ['ignore', 'inherit', 'inherit', 'ipc'],
  });
  const ended = once(server, 'exit');
  closing({ close: () => (server.kill(), ended.then(() => rmSync(cwd, { recursive: true }))) });
  return (await once(server, 'message'))[0];
}

test("the manual's first sample works under Vite's dev server, where a warning has advice", async () => {
  const { mock, context } = await createShop('');
  const url = await serve(`const dsn = '${mock.dsn}';
    ${sampleOf('hosts/browser.md', 'Browser')}
    import { capture, flush } from 'causeline';
    Object.assign(globalThis, { capture, flush });
    throw new Error('checkout failed', { cause: new TypeError('no cart') });`);
  const page = await context.newPage();
  const logged = [];
  page.on('console', (message) => logged.push(message.text()));
  await page.goto(url);

  expect((await mock.waitFor(1, PATIENCE)).map(titles)).toEqual([
    ['Error: checkout failed', 'TypeError: no cart'],
  ]);

  await mock.close();
  await page.evaluate("capture(new Error('later')); flush(3000)");
  expect(logged.join('\n')).toContain('the request failed. Check the DSN');
});
