import { mkdtempSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { mockSentry } from 'causeline/testing';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { PROJECT, closing } from '../support/app.js';
import { launchChromium } from '../support/chromium.js';

const root = join(PROJECT, '../examples/todo');
const vite = await import(createRequire(join(root, 'main.jsx')).resolve('vite'));
const PATIENCE = 60_000;

let mock, browser, outDir;

beforeAll(async () => {
  [mock, browser] = await Promise.all([mockSentry({ loopback: true }), launchChromium()]);
  outDir = mkdtempSync(join(tmpdir(), 'causeline-todo-'));
  vi.stubEnv('NODE_ENV', 'production').stubEnv('VITE_SENTRY_DSN', mock.dsn);
  await vite.build({ root, logLevel: 'error', build: { outDir } });
});

afterAll(async () => {
  await browser.close();
  await mock.close();
  rmSync(outDir, { recursive: true });
});

/** Serves the production build with a fresh list, and opens it. */
async function openApp() {
  mock.reset();
  const preview = { host: '127.0.0.1', port: 0 };
  const server = closing(await vite.preview({ root, preview, build: { outDir } }));
  const page = closing(await browser.newPage());
  const [url] = server.resolvedUrls.local;
  await page.goto(url);
  const idle = () => page.locator('form button:enabled').waitFor();
  await idle();

  return {
    page,
    idle,
    shown: () => page.getByRole('listitem').allTextContents(),
    saved: async () => (await fetch(`${url}api/todos`)).json(),
    async add(title) {
      await page.getByLabel('New to-do').fill(title);
      await page.getByRole('button', { name: 'Add' }).click();
    },
    /** Every report of the page so far. A last error, sent after them, shows that no more will come. */
    async reports() {
      await page.evaluate(`reportError(new Error('end of test'))`);
      const isLast = ({ rootCause }) => rootCause.message === 'end of test';
      await mock.waitFor(isLast, PATIENCE);
      return mock.reports.filter((report) => !isLast(report));
    },
  };
}

test('a failing save rolls back, shows a friendly message and is reported once', async () => {
  const app = await openApp();
  const request = new Promise((resolve) => void app.page.route('**/api/todos', resolve));
  await app.add('Call the dentist');
  const held = await request;
  expect(await app.shown()).toEqual(['Try Causeline', 'Call the dentist']);
  await held.abort('connectionreset');

  expect(await app.page.getByRole('alert').textContent()).toBe(
    'Could not save. Your list is as it was. Try again.',
  );
  expect(await app.shown()).toEqual(['Try Causeline']);
  await mock.waitFor(1, PATIENCE);
  const reports = await app.reports();
  expect(reports).toMatchObject([
    {
      occurrences: 1,
      tags: { command: 'saveTodos' },
      links: [
        { type: 'CommandError', message: 'Command "saveTodos" failed' },
        { type: 'TodoError', data: { code: 'NOT_SAVED' } },
        { type: 'TypeError' },
      ],
      rootCause: { type: 'TypeError', message: expect.stringMatching(/^Failed to fetch/) },
    },
  ]);
  expect(reports[0].links[0].frames.slice(0, 2).map((frame) => frame.function)).toEqual([
    'Store.add',
    'submit',
  ]);
  expect(mock.bodies.join()).not.toContain('dentist');
});

test('edits, undo and redo reach the server, and a broken rule is shown but not reported', async () => {
  const app = await openApp();
  const milk = { title: 'Buy milk', done: false };
  const lastAfter = async (action) => {
    await action;
    await app.idle();
    return (await app.saved()).at(-1);
  };

  expect(await lastAfter(app.add('Buy milk'))).toEqual(milk);
  expect(await lastAfter(app.page.getByLabel('Buy milk').click())).toEqual({ ...milk, done: true });
  expect(await lastAfter(app.page.getByText('Undo').click())).toEqual(milk);
  expect(await lastAfter(app.page.getByText('Redo').click())).toEqual({ ...milk, done: true });
  expect(await app.page.getByRole('heading').textContent()).toBe('1 to do');

  await app.add('Buy milk');
  expect(await app.page.getByRole('alert').textContent()).toContain('Already there');
  expect([await app.shown(), await app.reports()]).toEqual([['Try Causeline', 'Buy milk'], []]);
});
