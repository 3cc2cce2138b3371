import { createServer } from 'node:http';
import { once } from 'node:events';
import { mockSentry } from 'causeline/testing';
import { expect, test } from 'vitest';
import { closing, createApp } from '../support/app.js';
import { withSentry } from '../support/bootstrap.js';

// The secret comes from the environment, as it does in an app. It is in no line of source.
const SECRET = 'S3cr3tPl4nt3d0123';

const FAILURES = {
  axios: [
    `await (await import('axios')).default.post(API + '/v1/pay?page=2&access_token=' + S, { note: S }, {
      headers: { Authorization: 'Bearer ' + S, Cookie: 'sid=' + S, 'X-Api-Key': S }, params: { api_key: S }, proxy: false,
    })`,
    ['"method":"post"', '"status":401', '/v1/pay?page=2', 'ERR_BAD_REQUEST'],
  ],
  fetch: [
    "await fetch(API.replace('//', '//app:' + S + '@') + '/v1/items')",
    ['includes credentials', '/v1/items'],
  ],
  response: ["throw await fetch(API + '/v1/items?token=' + S)", ['HTTP 401', '/v1/items']],
  exec: [
    `(await import('node:child_process')).execFileSync(process.execPath, ['fail.mjs', '--password', S, '--region', 'eu'], { stdio: 'pipe' })`,
    ['--region eu', '"status":2', '"stdout":"[omitted]"'],
  ],
  spawn: [
    `await (await import('node:util')).promisify((await import('node:child_process')).execFile)('./no-such-program', ['--token', S])`,
    ['ENOENT', 'no-such-program'],
  ],
  url: [
    "new URL('postgres://app:' + S + '#/ ' + S + '@db:port/main')",
    ['ERR_INVALID_URL', 'db:port/main'],
  ],
  'mistyped url': [
    "new URL('https://chat.test:port/hooks/' + S + '/send')",
    ['chat.test:port/hooks/'],
  ],
  query: [
    `const query = 'select * from users where token = $1';
    throw Object.assign(new Error('Failed query: ' + query + '\\nparams: ' + S), { query, params: [S], code: '42P01' })`,
    ['select * from users where token = $1', '42P01'],
  ],
};

test.each(Object.entries(FAILURES))(
  'no secret of a real %s error is on the wire or the disk',
  async (_, [script, readable]) => {
    const api = closing(
      createServer((_request, response) =>
        response.writeHead(401, { 'set-cookie': `sid=${SECRET}` }).end(),
      ),
    );
    await once(api.listen(0, '127.0.0.1'), 'listening');
    const vendor = closing(await mockSentry({ loopback: true }));
    vendor.actOut({ status: 503 });
    const app = createApp({
      'fail.mjs': 'console.log(process.env.S); process.exit(2);',
      'app.mjs': `${withSentry(vendor.dsn)}
      import { cpSync } from 'node:fs';
      const { S, API, XDG_STATE_HOME } = process.env;
      Sentry.setTag('session_token', S);
      Sentry.setExtra('connection', 'redis://:' + S + '@cache');
      try { ${script}; } catch (cause) {
        console.error(cause);
        setTimeout(() => { throw new Error('failed: ' + cause.message, { cause }); });
      }
      // Keeps a copy of what was stored before the SDK had built its event.
      process.on('uncaughtException', () => cpSync(XDG_STATE_HOME + '/causeline', XDG_STATE_HOME + '/early', { recursive: true }));`,
    });

    await app.run('app.mjs', { env: { S: SECRET, API: `http://127.0.0.1:${api.address().port}` } });

    const stored = app.stored().map(({ text }) => text);
    expect([stored.length, vendor.rejected[0].event.breadcrumbs.at(-1).category]).toEqual([
      2,
      'console',
    ]);
    for (const text of [vendor.bodies.join('\n'), ...stored]) {
      expect(text.match(new RegExp(`.{0,120}${SECRET}`, 'g'))).toBeNull();
    }
    for (const part of readable) expect(JSON.stringify(vendor.rejected[0].links)).toContain(part);
  },
);

test('a secret that is written in the source is masked in the lines around a frame', async () => {
  const vendor = closing(await mockSentry({ loopback: true }));
  await createApp({
    'app.mjs': `${withSentry(vendor.dsn, 'flushTimeout: 30_000')}
      const config = { password: '${SECRET}', url: 'postgres://app:${SECRET}@db/main' };
      const token = await Promise.resolve(config);
      throw new Error('x');`,
  }).run('app.mjs');
  expect(vendor.bodies.join()).not.toContain(SECRET);
  expect(vendor.bodies.join()).toContain('const token = await Promise.resolve(config);');
});
