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

// It runs the app until pm2 has given up on it. With no daemon, nothing outlives the test.
const UNDER_PM2 = `import pm2 from 'pm2';
  import { setTimeout as sleep } from 'node:timers/promises';
  import { promisify } from 'node:util';
  const call = (name, ...args) => promisify(pm2[name]).call(pm2, ...args);
  await call('connect', true);
  await call('start', { script: 'app.cjs', exec_mode: process.env.MODE, max_restarts: 5, min_uptime: 600_000, vizion: false });
  while ((await call('list'))[0].pm2_env.status !== 'errored') await sleep(100);
  process.exit();`;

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
      // The path of a socket must be short.
      const home = mkdtempSync(join(tmpdir(), 'pm2-'));
      onTestFinished(() => rmSync(home, { recursive: true, force: true }));
      const env = {
        MODE,
        PM2_HOME: home,
        PM2_DISABLE_VERSION_CHECK: 'true',
        PM2_DISCRETE_MODE: 'true',
      };
      const { code, stderr } = await app.run('pm2.mjs', { env });
      expect(code, stderr).toBe(0);
      expect([arrivals(mock), mock.reports.length, app.stored()]).toEqual([
        Array(5).fill('fatal root'),
        5,
        [],
      ]);
    },
  );
});
