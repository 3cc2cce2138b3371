import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { createApp } from '../support/app.js';
import { withFileAdapter } from '../support/bootstrap.js';
import { SECRET, SERVICES, messagesOf } from './rig.js';

test.each([
  [
    'pino',
    `import pino from 'pino';
    const logger = pino(pinoErrors());`,
  ],
  [
    'winston',
    `import { createLogger, format, transports } from 'winston';
    const logger = createLogger({
      format: format.combine(winstonErrors(), format.json()),
      transports: [new transports.Console()],
    });`,
  ],
])("%s's line has the error that was being handled, as the report has", async (_, setUp) => {
  const source = `${withFileAdapter()}
    import { pinoErrors, winstonErrors } from 'causeline/loggers';
    ${setUp}
    async function order() {
      try {
        await Promise.reject(new Error('token=' + '${SECRET}'));
      } catch {
        throw new Error('Order failed');
      }
    }
    await order().catch((error) => logger.error(error));`;
  const app = createApp({ 'app.mjs': source }, { project: SERVICES });

  const { stdout } = await app.run('app.mjs', { flags: ['--import', 'causeline/await-traces'] });

  const report = JSON.parse(readFileSync(join(app.folder, 'reports.jsonl'), 'utf8'));
  expect(messagesOf(report)).toEqual(['Order failed', 'token=[redacted]']);
  expect(JSON.parse(stdout).errorCauses).toMatchObject([
    { source: 'context', message: 'token=[redacted]' },
  ]);
  expect(stdout).toContain('while handling: Error: token=[redacted]');
  expect(stdout).not.toContain('"context":');
  expect(stdout).not.toContain(SECRET);
});
