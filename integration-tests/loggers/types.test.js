import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { PROJECT, createApp } from '../support/app.js';
import { SERVICES } from './rig.js';

const SOURCE = `
  import { koaErrors } from 'causeline/frameworks';
  import { pinoErrors, winstonErrors } from 'causeline/loggers';
  import fastify from 'fastify';
  import Koa from 'koa';
  import pino, { type LoggerOptions } from 'pino';
  import { pinoHttp } from 'pino-http';
  import { createLogger, format } from 'winston';

  declare const options: LoggerOptions;
  pino(pinoErrors());
  pino(pinoErrors(options, { reportLevel: 'warn' }), process.stderr);
  pino(pinoErrors({ customLevels: { audit: 35 } })).audit('Signed in');
  pino(
    pinoErrors({
      formatters: { level: (label) => ({ level: label.toUpperCase() }) },
      hooks: { logMethod(args, method) { method.apply(this, args); } },
    }),
  );
  // @ts-expect-error pino's own types still apply.
  pino(pinoErrors({ level: 7 }));
  pinoHttp(pinoErrors({ customLogLevel: (_, { statusCode }) => (statusCode > 499 ? 'error' : 'info') }));
  fastify({ logger: pinoErrors({ level: 'info' }) }).log.info('Ready');
  fastify({ logger: pinoErrors() });

  export const first = winstonErrors({ reportLevel: 'warn' });
  createLogger({ format: format.combine(first, format.json()) });
  koaErrors(new Koa());`;

test("the loggers' own types accept what Causeline gives, and still check the app's options", () => {
  const { folder } = createApp({ 'app.mts': SOURCE }, { project: SERVICES });
  const flags = '--ignoreConfig --strict --declaration --noEmit --skipLibCheck --module nodenext';
  const tsc = join(PROJECT, '../node_modules/.bin/tsc');

  const { status, stdout } = spawnSync(tsc, [...flags.split(' '), '--types', 'node', 'app.mts'], {
    cwd: folder,
    encoding: 'utf8',
  });

  expect({ status, stdout }).toEqual({ status: 0, stdout: '' });
});
