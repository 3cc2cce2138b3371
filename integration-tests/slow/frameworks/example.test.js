import { spawn, spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { mockSentry } from 'causeline/testing';
import { expect, onTestFinished, test, vi } from 'vitest';
import { PROJECT, closing } from '../../support/app.js';

const cwd = join(PROJECT, '../examples/nest-service');
const run = (tool) => spawnSync(join(cwd, 'node_modules/.bin', tool), { cwd, encoding: 'utf8' });

test("the Nest example's own Jest test passes", () => {
  const { status, stderr } = run('jest');

  expect({ status, stderr }).toEqual({ status: 0, stderr: expect.stringContaining('3 passed') });
});

test('the Nest example sends one event, and logs its id', async () => {
  expect(run('tsc')).toMatchObject({ status: 0, stdout: '' });
  const sentry = closing(await mockSentry({ loopback: true }));
  const server = spawn(process.execPath, ['dist/main.js'], {
    cwd,
    env: { ...process.env, PORT: '0', SENTRY_DSN: sentry.dsn },
  });
  onTestFinished(() => server.kill('SIGKILL'));
  const lines = [];
  createInterface(server.stdout).on('line', (line) => lines.push(JSON.parse(line)));
  const url = await vi.waitUntil(
    () =>
      lines
        .find(({ msg }) => msg.startsWith('Listening'))
        ?.msg.split(' ')
        .at(-1),
    120_000,
  );

  expect((await fetch(`${url}/orders/7/payment`, { method: 'POST' })).status).toBe(500);

  const line = await vi.waitUntil(() => lines.find(({ causelineId }) => causelineId), 60_000);
  expect(await sentry.waitFor(1, 60_000)).toMatchObject([
    { id: line.causelineId, handled: false, data: { route: '/orders/:id/payment' } },
  ]);
  expect(JSON.stringify(lines)).not.toContain('demo-key');
});
