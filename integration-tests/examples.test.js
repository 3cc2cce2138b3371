import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { PROJECT, closing } from './support/app.js';

const examples = join(PROJECT, '../examples');
const node = (args, env) =>
  promisify(execFile)(process.execPath, args, {
    cwd: examples,
    env: { ...process.env, NO_COLOR: '1', ...env },
  });

test('the demo prints what the README shows', async () => {
  const { stdout } = await node(['demo/index.js']);
  // Ports and Node's own line numbers vary, and with them the padding. So does errno, by system.
  const steady = (text) => text.replace(/\d+/g, '0').replace(/ +/g, ' ').trim();
  const [, shown] = /```text\n(A checkout crashes[^]*?)```/.exec(
    readFileSync(join(PROJECT, '../README.md'), 'utf8'),
  );
  expect(steady(stdout.split('\n\nCrashlytics')[0])).toBe(steady(shown));
  expect(stdout.match(/status=409 requestId="req_7f3a"/g)).toHaveLength(3);
});

test("the custom adapter's crash is retried after a 503, under one id", async () => {
  const received = [];
  const server = closing(
    createServer(async (request, response) =>
      response.writeHead(received.push(await json(request)) === 1 ? 503 : 204).end(),
    ),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');

  const run = node(['custom-adapter/app.js'], {
    WEBHOOK_URL: `http://127.0.0.1:${server.address().port}`,
  });

  await expect(run).rejects.toMatchObject({ code: 1 });
  expect(received).toEqual([received[1], received[0]]);
  expect(received[1].links).toMatchObject([
    { message: 'Loading the configuration' },
    { data: { code: 'ENOENT' } },
  ]);
});

test("the test kit's example passes under vitest", async () => {
  const { stdout } = await node([
    'node_modules/vitest/vitest.mjs',
    'run',
    '--reporter=json',
    'test-kit',
  ]);
  expect(JSON.parse(stdout)).toMatchObject({ success: true, numPassedTests: 2 });
});
