// Real process managers and crash listeners, each of which ends the process in its own way.

import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { beforeEach, describe, expect, onTestFinished, test } from 'vitest';
import { closing, createApp } from '../../support/app.js';
import { SENDING_AT_EXIT, arrivals, withVendor } from '../../support/vendors.js';

const project = import.meta.dirname;

const LISTENERS = {
  pino: `import pino from 'pino';
    const logger = pino();
    process.on('uncaughtException', (error) => {
      logger.fatal(error, 'uncaught exception detected');
      process.exit(1);
    });`,
  winston: `import winston from 'winston';
    winston.createLogger({ format: winston.format.json(), exceptionHandlers: [new winston.transports.Console()] });`,
  'close-with-grace': `import closeWithGrace from 'close-with-grace';
    closeWithGrace({ delay: 60_000 }, async ({ err }) => {
      console.log(err.message);
      await new Promise((resolve) => setTimeout(resolve, 300));
    });`,
};

// With no daemon, nothing outlives the test.
const PM2 = `import pm2 from 'pm2';
  import { setTimeout as sleep } from 'node:timers/promises';
  import { promisify } from 'node:util';
  const call = (name, ...args) => promisify(pm2[name]).call(pm2, ...args);
  await call('connect', true);`;

// It runs the app until pm2 has given up on it.
const UNDER_PM2 = `${PM2}
  await call('start', { script: 'app.cjs', exec_mode: process.env.MODE, max_restarts: 5, min_uptime: 600_000, vizion: false });
  while ((await call('list'))[0].pm2_env.status !== 'errored') await sleep(100);
  process.exit();`;

function pm2Variables(MODE) {
  // The path of a socket must be short.
  const home = mkdtempSync(join(tmpdir(), 'pm2-'));
  onTestFinished(() => rmSync(home, { recursive: true, force: true }));
  return { MODE, PM2_HOME: home, PM2_DISABLE_VERSION_CHECK: 'true', PM2_DISCRETE_MODE: 'true' };
}

describe.each(SENDING_AT_EXIT)('with $name,', (vendor) => {
  let mock;
  beforeEach(async () => {
    mock = closing(await vendor.mock());
  });

  test.each([
    ['pino', 'throw failure();'],
    ['winston', 'throw failure();'],
    ['close-with-grace', 'throw failure();'],
    ['close-with-grace', 'Promise.reject(failure());'],
  ])('under the listener of %s, `%s` arrives as fatal before the exit', async (name, crash) => {
    const script = `${LISTENERS[name]} setInterval(() => {}, 1000); setTimeout(() => { ${crash} });`;
    const app = createApp({ 'app.mjs': withVendor(vendor, mock) + script }, { project });
    const { code, stdout, stderr } = await app.run('app.mjs');
    expect([code, stdout, stderr]).toEqual([1, expect.stringContaining('boom'), '']);
    expect([arrivals(mock), mock.reports.length, app.stored()]).toEqual([['fatal root'], 1, []]);
  });

  test.each(['fork', 'cluster'])(
    'under pm2 in %s mode, five starts that throw while they load give five fatal events',
    async (MODE) => {
      const app = createApp(
        {
          // pm2 imports an ES module, and lets it live on if that fails.
          'package.json': '{ "type": "commonjs" }',
          'app.cjs': "require('./app.mjs');",
          'app.mjs': `${withVendor(vendor, mock)} throw failure();`,
          'pm2.mjs': UNDER_PM2,
        },
        { project },
      );
      const { code, stderr } = await app.run('pm2.mjs', { env: pm2Variables(MODE) });
      expect(code, stderr).toBe(0);
      expect([arrivals(mock), mock.reports.length, app.stored()]).toEqual([
        Array(5).fill('fatal root'),
        5,
        [],
      ]);
    },
  );
});

test.each(['fork', 'cluster'])(
  'under pm2 in %s mode, the watchdog reports a kill, and neither a restart nor a stop',
  async (MODE) => {
    const [vendor] = SENDING_AT_EXIT;
    const mock = closing(await vendor.mock());
    const app = createApp(
      {
        'package.json': '{ "type": "commonjs" }',
        'app.cjs': "require('./app.mjs');",
        'app.mjs': `${withVendor(vendor, mock, 'watchdog: { blockedMs: 60_000 }')}
          setInterval(() => {}, 1000);
          setImmediate(() => flush().then(() => process.send({ type: 'up', data: process.pid })));`,
        'pm2.mjs': `${PM2}
          const bus = await call('launchBus');
          const up = (start) => new Promise((resolve) => (bus.on('up', ({ data }) => resolve(data)), start()));
          const pid = await up(() => call('start', { script: 'app.cjs', exec_mode: process.env.MODE, kill_timeout: 60_000, vizion: false }));
          await up(() => process.kill(pid, 'SIGKILL'));
          await up(() => call('restart', 'app'));
          await call('stop', 'app');
          await up(() => call('restart', 'app'));
          await call('delete', 'app');
          process.exit();`,
      },
      { project },
    );
    const { code, stderr } = await app.run('pm2.mjs', { env: pm2Variables(MODE) });
    expect(code, stderr).toBe(0);
    expect(arrivals(mock)).toEqual(['fatal The process ended without notice']);
  },
);
