// Builds a real Next app for production, and runs it with the hook and without.
//
//   npm run test:next

import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { after, before, test } from 'node:test';
import { memoryAdapter, mockSentry } from 'causeline/testing';
import { environment } from '../server.js';

const PATIENCE_MS = 60_000;
const NEXT = join(import.meta.dirname, '../node_modules/next/dist/bin/next');

const state = mkdtempSync(join(tmpdir(), 'causeline-next-'));
const env = environment(state);

const FAILURES = [
  ['Page', 'GET', '/orders/[id]', 'render'],
  ['Route', 'POST', '/api/orders/[id]', 'route'],
  ['Pages route', 'GET', '/api/legacy', 'route'],
  ['Action', 'POST', '/action', 'action'],
  ['Edge', 'GET', '/edge/route', 'route'],
  ['Middleware', 'GET', '/proxy', 'proxy'],
].map(([what, method, route, routeType]) => ({
  chain: [`${what} failed`, 'Refused: Bearer [redacted]'],
  handled: false,
  data: { method, route, routeType },
}));
const IN_NODE = FAILURES.slice(0, -1);

/** Starts the built app, makes every request, waits for `arrived`, and gives all that could be seen. */
async function play(settings, arrived) {
  const server = spawn(process.execPath, [NEXT, 'start', '-H', '127.0.0.1', '-p', '0'], {
    cwd: import.meta.dirname,
    env: { ...env, ...settings },
  });
  const closed = once(server, 'close');
  const output = { stdout: '', stderr: '' };
  const responses = [];
  server.stderr.on('data', (text) => (output.stderr += text));
  try {
    const origin = await new Promise((resolve, reject) => {
      void closed.then(() => reject(new Error(`Next did not start: ${output.stderr}`)));
      server.stdout.on('data', (text) => {
        output.stdout += text;
        if (/Ready/.test(output.stdout))
          resolve(/http:\/\/127\.0\.0\.1:\d+/.exec(output.stdout)[0]);
      });
    });
    const request = async (path, options) => {
      const response = await fetch(origin + path, { redirect: 'manual', ...options });
      const body = await response.text();
      responses.push({ path, status: response.status, body });
      return body;
    };

    await request('/moved');
    await request('/missing');
    await request('/orders/7?token=abc123');
    await request('/api/orders/7', { method: 'POST' });
    await request('/api/legacy');
    const [, action] = /\$ACTION_ID_(\w+)/.exec(await request('/action'));
    const headers = { origin, accept: 'text/x-component', 'next-action': action };
    await request('/action', { method: 'POST', body: '[]', headers });
    await request('/guarded');
    await request('/edge');
    await arrived?.();
  } finally {
    server.kill();
    await closed;
  }
  return { responses, stderr: output.stderr };
}

function summary({ links, handled, data }) {
  return { chain: links.map(({ message }) => message), handled, data };
}

const inbox = memoryAdapter();
const collector = createServer(async (request, response) => {
  inbox.send(await json(request));
  response.end();
});
let sentry, plain, hooked;

before(async () => {
  sentry = await mockSentry({ loopback: true });
  await once(collector.listen(0, '127.0.0.1'), 'listening');
  execFileSync(process.execPath, [NEXT, 'build'], { cwd: import.meta.dirname, env });

  plain = await play({});
  hooked = await play(
    { COLLECTOR: `http://127.0.0.1:${collector.address().port}`, DSN: sentry.dsn },
    () =>
      Promise.all([
        inbox.waitFor(FAILURES.length, PATIENCE_MS),
        sentry.waitFor(IN_NODE.length, PATIENCE_MS),
      ]),
  );
});

after(async () => {
  collector.close();
  await sentry.close();
  rmSync(state, { recursive: true });
});

const byMessage = (a, b) => a.chain[0].localeCompare(b.chain[0]);

test('each failure is reported once and whole, and no redirect or "not found" is', () => {
  assert.deepEqual(inbox.reports.map(summary).sort(byMessage), FAILURES.toSorted(byMessage));
  assert.deepEqual([...new Set(inbox.reports.map(({ mechanism }) => mechanism))], ['next']);
});

test('Sentry gets each failure of the Node runtime once, redacted', () => {
  assert.deepEqual(sentry.reports.map(summary).sort(byMessage), IN_NODE.toSorted(byMessage));
  assert.doesNotMatch(JSON.stringify([inbox.reports, sentry.bodies]), /(?:Bearer |=)abc123/);
});

test("the responses and Next's output stay the same", () => {
  assert.deepEqual(hooked, plain);
  assert.deepEqual(
    plain.responses.map(({ status }) => status),
    [307, 404, 500, 500, 500, 200, 500, 500, 500],
  );
  assert.match(plain.stderr, /Page failed/);
});
