// A hook that uses the app's own connections must not take their hold on the process.

import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { after, test } from 'node:test';
import { promisify } from 'node:util';
import { NODES } from '../../support/nodes.js';
import { startPostgres, startRedis } from './servers/databases.js';

const [postgres, redis] = await Promise.all([startPostgres(), startRedis()]);
const silent = createServer((socket) => socket.resume().on('error', () => {}));
await once(silent.listen(0, '127.0.0.1'), 'listening');
after(() => Promise.all([postgres.close(), redis.close(), silent.close()]));

const CLIENTS = {
  pg: `import pg from 'pg';
    const pool = new pg.Pool({ host: '127.0.0.1', port: ${postgres.port}, user: 'postgres', max: 1, allowExitOnIdle: true });
    const [quick, slow, end] = [() => pool.query('select 1'), () => pool.query('select pg_sleep(1)'), () => pool.end()];`,
  ioredis: `import Redis from 'ioredis';
    const redis = new Redis({ host: '127.0.0.1', port: ${redis.port}, password: 'shop-only', lazyConnect: true });
    const [quick, slow, end] = [() => redis.get('session'), () => redis.blpop('none', 1), () => redis.quit()];`,
};

for (const { name, path } of NODES)
  for (const [client, setUp] of Object.entries(CLIENTS))
    test(`on ${name}, a job finishes though beforeSend uses its ${client} and Sentry hangs`, async () => {
      const source = `${setUp}
        import * as Sentry from '@sentry/node';
        import { capture, init } from 'causeline';
        import { sentry } from 'causeline/sentry';
        const dsn = 'http://key@127.0.0.1:${silent.address().port}/1';
        let filtered;
        const hasFiltered = new Promise((resolve) => (filtered = resolve));
        const beforeSend = (event) => quick().then(() => (filtered(), event));
        init({ adapters: [sentry(Sentry, { dsn, beforeSend })], flushTimeout: 200, outbox: false });
        capture(new Error('x'));
        hasFiltered.then(slow).then(() => console.log('finished')).then(end);`;
      const flags = ['--input-type=module', '-e', source];
      const { stdout } = await promisify(execFile)(path, flags, { cwd: import.meta.dirname });
      assert.equal(stdout, 'finished\n');
    });
