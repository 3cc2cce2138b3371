import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { PROJECT, closing, createApp } from '../../support/app.js';
import { startReceiver } from '../receiver.js';
import { APPS } from './apps.js';
import { DIFFERENCES } from './differences.js';
import { FORMS, setUp } from './forms.js';
import { compare, observe } from './observe.js';

const OURS = Object.keys(FORMS).filter((form) => form !== 'plain');

/** The forms differ in how they reach a client, which is the same in every version. */
const SDKS = [
  { version: 11, sdk: '@sentry/node', forms: OURS },
  { version: 10, sdk: 'sentry-node-10', forms: ['sentry(Sentry, options)'] },
  { version: 9, sdk: 'sentry-node-9', forms: ['sentry(Sentry)'] },
];

async function run(sdk, form, { source, options, failsFirst, keepsStackLimit }) {
  // Else each app would show the longer stacks, at a depth that depends on the SDK's own frames.
  const limit = keepsStackLimit ? '' : 'Error.stackTraceLimit = 50;';
  let isDown = failsFirst;
  const receiver = closing(
    await startReceiver((items) => {
      if (!isDown || !items.some(({ type }) => type === 'event')) return;
      isDown = false;
      return { status: 503 };
    }),
  );
  const app = createApp(
    { 'setup.mjs': setUp(sdk, form, options), 'app.mjs': limit + source },
    { project: join(PROJECT, 'apps/sentry') },
  );
  const flags = [...(FORMS[form].flags ?? []), '--import', './setup.mjs'];
  const ended = await app.run('app.mjs', { flags, env: { SENTRY_DSN: receiver.dsn } });
  expect(ended.stderr).not.toMatch(/^Causeline: (?!.*503)/m);
  return observe(receiver, ended);
}

describe.each(SDKS)('@sentry/node $version', ({ version, sdk, forms }) => {
  describe.each(Object.entries(APPS))('%s', (_, app) => {
    let baseline;

    test.each(forms)('with %s, differs from the SDK alone only as intended', async (form) => {
      const runs = { plain: (baseline ??= await run(sdk, 'plain', app)) };
      expect(runs.plain).toMatchObject(app.plain);
      runs.ours = await run(sdk, form, app);

      const { step } = FORMS[form];
      const intended = app.shows.filter((name) => DIFFERENCES[name].step <= step);
      const found = compare(runs.plain, runs.ours).map((difference) => ({
        ...difference,
        reason: intended.find((name) => DIFFERENCES[name].explains(difference, runs)),
      }));
      expect(found.filter(({ reason }) => !reason)).toEqual([]);

      // A difference that has gone must leave the list, and the page.
      if (version !== 11) return;
      const missing = intended.filter(
        (name) => !DIFFERENCES[name].isByChance && !found.some(({ reason }) => reason === name),
      );
      expect(missing).toEqual([]);
    });
  });
});

test('each intended difference is shown by an app', () => {
  expect(new Set(Object.values(APPS).flatMap(({ shows }) => shows))).toEqual(
    new Set(Object.keys(DIFFERENCES)),
  );
});

test('the page for people who already use Sentry lists the same differences', () => {
  const page = readFileSync(join(PROJECT, '../docs/vendors/already-using-sentry.md'), 'utf8');
  const rows = [...page.matchAll(/^\| (\d) +\|(.*)\|(.*)\|$/gm)].map(([, ...cells]) =>
    cells.map((cell) => cell.trim()),
  );
  expect(rows).toEqual(
    Object.values(DIFFERENCES).map(({ step, see, because }) => [`${step}`, see, because]),
  );
});
