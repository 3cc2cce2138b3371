import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { mockSentry } from 'causeline/testing';
import { expect, test, vi } from 'vitest';
import { closing, createApp } from '../../support/app.js';
import { useBrowser } from './browser.js';
import { FILES, WITH_SENTRY } from './sveltekit-app.js';

const open = useBrowser();
const apps = join(import.meta.dirname, 'apps');

// SvelteKit 3 needs Node 22. Where this Node is older, npm has installed one on Linux.
const node22 = join(apps, 'sveltekit-3/node_modules/node-22/bin/node');
const VERSIONS = [
  [2, process.execPath],
  [3, existsSync(node22) ? node22 : process.execPath],
];

const chainOf = (what) => [`${what} failed`, 'Refused: Bearer [redacted]'];
const FAILURES = [
  ['GET', '/orders/7?token=hunter2', '/orders/[id]', chainOf('Load')],
  ['GET', '/carts/7', '/carts/[id]', chainOf('Cart')],
  ['PUT', '/api/7', '/api/[id]', chainOf('Endpoint')],
  ['POST', '/pay', '/pay', chainOf('Action')],
  ['GET', '/broken', '/broken', chainOf('Render')],
  ['GET', '/pay?guard', '/pay', chainOf('Handle')],
  ['GET', '/foreign', '/foreign', ['Bad key']],
];
const QUIET = ['/', '/nowhere', '/missing', '/moved'].map((path) => ['GET', path]);

const summary = ({ links, handled, mechanism, data }) => ({
  chain: links.map(({ message }) => message),
  handled,
  mechanism,
  ...data,
});
const UNHANDLED = { handled: false, mechanism: 'sveltekit' };

async function build(files, version, runtime) {
  const project = join(apps, `sveltekit-${version}`);
  const app = createApp(files, { project });
  const flags = [join(project, 'node_modules/vite/bin/vite.js')];
  const built = await app.run('build', { runtime, flags, env: { NODE_ENV: 'production' } });
  expect(built).toMatchObject({ code: 0 });
  return app;
}

/** Runs the built server while `work` does, and gives what it printed and reported. */
async function withServer(app, runtime, env, work) {
  const { child, output, ended } = app.start('serve.js', {
    runtime,
    env: { ...env, PROTOCOL_HEADER: 'x-protocol' },
  });
  const port = await vi.waitUntil(() => /^\d+/.exec(output.stdout)?.[0], 120_000);
  const result = await work(`http://127.0.0.1:${port}`);
  child.stdin.end();
  const { stderr } = await ended;
  const lines = env.HOOK ? readFileSync(join(app.folder, env.HOOK), 'utf8').trim().split('\n') : [];
  return {
    seen: { result, stderr: stderr.replace(/^ +at .*\n/gm, '') },
    reports: lines.map(JSON.parse),
  };
}

async function request(origin) {
  const responses = [];
  for (const [method, path] of [...FAILURES, ...QUIET]) {
    const response = await fetch(origin + path, {
      method,
      redirect: 'manual',
      headers: { origin, accept: 'text/html', 'x-protocol': 'http' },
      ...(method === 'POST' && { body: new URLSearchParams() }),
    });
    responses.push([response.status, await response.text()]);
  }
  return responses;
}

/** Goes from page to page without a reload. */
async function browse(url) {
  const page = await open(url);
  await page.waitForFunction('window.goto');
  const texts = [];
  for (const path of ['/carts/7', '/missing', '/orders/7']) {
    await page.evaluate((to) => window.goto(to), path);
    texts.push(await page.innerText('body'));
  }
  return { seen: { texts, printed: page.printed }, reports: await page.evaluate('collect()') };
}

test.each(VERSIONS)(
  'SvelteKit %i: each failure is reported once, on its own side, and all else stays',
  async (version, runtime) => {
    const app = await build(FILES, version, runtime);

    for (const OWN of ['', 'own']) {
      const plain = await withServer(app, runtime, { OWN }, request);
      const hooked = await withServer(app, runtime, { OWN, HOOK: `${OWN}.jsonl` }, request);

      expect(hooked.reports.map(summary)).toEqual(
        FAILURES.map(([method, , route, chain]) => ({ chain, method, route, ...UNHANDLED })),
      );
      expect(hooked.seen).toEqual(plain.seen);
      expect(JSON.stringify(plain.seen)).toContain(OWN ? 'Sorry for /orders/[id]' : 'Load failed');
    }

    const server = await withServer(app, runtime, { HOOK: 'pages.jsonl' }, async (origin) => [
      await browse(origin),
      await browse(`${origin}?hook`),
    ]);
    const [plain, hooked] = server.seen.result;
    expect(hooked.reports.map(summary)).toEqual([
      { chain: chainOf('Cart'), route: '/carts/[id]', ...UNHANDLED },
    ]);
    expect(hooked.seen).toEqual(plain.seen);
    expect(plain.seen.printed).toContain('error: Error: Cart failed');
    expect(server.reports.map(({ data }) => data.route)).toEqual(['/orders/[id]', '/orders/[id]']);
  },
);

test("beside the hooks of Sentry's SDK, each failure is one event with its chain", async () => {
  const mock = closing(await mockSentry({ loopback: true }));
  const app = await build(WITH_SENTRY, ...VERSIONS[0]);
  await withServer(app, process.execPath, { DSN: mock.dsn }, request);
  const chains = mock.reports.map(({ links }) => links.map(({ message }) => message));
  expect(chains.sort()).toEqual(FAILURES.map(([, , , chain]) => chain).sort());
});
