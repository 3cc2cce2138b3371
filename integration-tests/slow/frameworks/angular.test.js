import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { mockSentry } from 'causeline/testing';
import { beforeAll, describe, expect, test, vi } from 'vitest';
import { closing } from '../../support/app.js';
import { bundle, serveSite } from '../../support/site.js';
import { useBrowser } from './browser.js';

const resolveDir = join(import.meta.dirname, 'apps/angular');
const open = useBrowser();
const scripts = {};

beforeAll(async () => {
  const app = readFileSync(join(import.meta.dirname, 'angular-app.js'), 'utf8');
  const build = (contents) =>
    bundle('', { stdin: { contents, resolveDir }, define: { ngDevMode: 'false' } });
  scripts.zoneless = await build(app);
  scripts.zone = await build(`import 'zone.js';${app}`);
});

const ACTIONS = ['click', 'timer', 'promise', 'text', 'request', 'expected', 'render'];
const chainOf = (what) => [`${what} failed`, 'Refused: Bearer [redacted]'];
const EXPECTED = [
  chainOf('Click'),
  chainOf('Timer'),
  chainOf('Promise'),
  ['only text'],
  [expect.stringMatching(/^Http failure response for .*\/missing: 404/)],
  chainOf('Render'),
];

/** Presses each button, and waits for the page to print its error. */
async function play(url) {
  const page = await open(url);
  const errors = () => page.printed.filter((line) => !line.includes('Failed to load resource'));
  for (const name of ACTIONS) {
    const before = errors().length;
    await page.getByRole('button', { name, exact: true }).dispatchEvent('click');
    await vi.waitUntil(() => errors().length > before, 60_000);
  }
  return { page, printed: errors(), text: await page.textContent('#root') };
}

describe.each([
  ['zoneless', ''],
  ['zoneless', 'listeners'],
  ['zone', 'zone'],
  ['zone', 'zone&listeners&own'],
])('%s, with "%s"', (script, query) => {
  test('each failure is one report, in Sentry too, and the page and the console stay', async () => {
    const sentry = closing(await mockSentry({ loopback: true }));
    const site = await serveSite({ 'app.js': scripts[script] });
    const plain = await play(`${site}/?${query}`);
    const hooked = await play(`${site}/?${query}&hook&dsn=${sentry.dsn}`);
    const reports = await hooked.page.evaluate('collect()');

    expect(reports.map(({ links }) => links.map(({ message }) => message))).toEqual(EXPECTED);
    expect(reports.filter(({ handled }) => handled)).toEqual([]);
    expect([reports[0].mechanism, reports.at(-1).mechanism]).toEqual(['angular', 'angular']);
    expect(sentry.reports.map(({ id }) => id).sort()).toEqual(reports.map(({ id }) => id).sort());
    expect([hooked.printed, hooked.text]).toEqual([plain.printed, plain.text]);
  });
});

test("noise that Angular's listeners pass on is still only counted", async () => {
  const site = await serveSite({ 'app.js': scripts.zoneless });
  const page = await open(`${site}/?listeners&hook`);
  const button = page.getByRole('button', { name: 'click' });
  await button.waitFor();

  await page.addScriptTag({
    content: `Promise.reject('Object Not Found Matching Id:3, MethodName:update, ParamCount:4');
      dispatchEvent(new ErrorEvent('error', { message: 'ResizeObserver loop limit exceeded' }));`,
  });
  await vi.waitUntil(() => page.printed.filter((line) => /ERROR/.test(line)).length === 2, 60_000);
  await button.dispatchEvent('click');

  expect(await page.evaluate('collect()')).toMatchObject([
    { mechanism: 'angular', dropped: { linkScanner: 1, resizeObserver: 1 } },
  ]);
});
