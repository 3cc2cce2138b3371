import { once } from 'node:events';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { mockSentry } from 'causeline/testing';
import { expect, test } from 'vitest';
import { PROJECT, closing, createApp } from '../support/app.js';

const EXAMPLE = join(PROJECT, '../examples/node-server');

/** Starts the example, requests each path, awaits `until`, and ends it as an orchestrator would. */
async function play(paths, env, until) {
  const app = createApp();
  const { child, output, ended } = app.start(join(EXAMPLE, 'server.js'), {
    flags: ['--import', pathToFileURL(join(EXAMPLE, 'instrument.js')).href],
    env: { PORT: '0', ...env },
  });
  await Promise.race([once(child.stdout, 'data'), ended]);
  expect(output).toEqual({ stdout: expect.stringMatching(/^Listening on /), stderr: '' });

  const statuses = [];
  for (const path of paths) {
    const response = await fetch(/http\S+/.exec(output.stdout)[0] + path);
    await response.text();
    statuses.push(response.status);
  }
  await until?.();
  child.kill('SIGTERM');
  return { statuses, ...(await ended), stored: app.stored() };
}

test('the Node server example prints the chain when it has no DSN', async () => {
  const { statuses, code, stderr } = await play(['/orders/seven', '/orders/7']);

  expect({ statuses, code }).toEqual({ statuses: [400, 500], code: 0 });
  expect(stderr).toMatch(/^\w+: Could not load order 7\n[^]*Caused by: Error: ENOENT/);
  expect(stderr).toContain('"route":"/orders/:id"');
});

test('it sends the chain to Sentry', async () => {
  const sentry = closing(await mockSentry({ loopback: true }));

  const { code } = await play(['/orders/seven', '/orders/7'], { SENTRY_DSN: sentry.dsn }, () =>
    sentry.waitFor(1, 60_000),
  );

  expect(code).toBe(0);
  expect(sentry.reports).toMatchObject([
    {
      links: [{ message: 'Could not load order 7' }, { data: { code: 'ENOENT' } }],
      data: { method: 'GET', route: '/orders/:id' },
    },
  ]);
});

test('on SIGTERM it stores what Sentry has not confirmed', async () => {
  const sentry = closing(await mockSentry({ loopback: true }));
  sentry.actOut('hang');

  const { code, stored } = await play(['/orders/7'], { SENTRY_DSN: sentry.dsn });

  expect(code).toBe(0);
  expect(stored).toMatchObject([{ text: expect.stringContaining('Could not load order 7') }]);
});
