// What every version of Nest must pass, on both of its platforms.

import { cpSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { createApp } from '../support/app.js';
import { withFileAdapter } from '../support/bootstrap.js';
import { CHAIN, serve, summary } from './serve.js';

const FAILURES = [
  ['POST /api/orders/7?token=hunter2', '/api/orders/:id', CHAIN],
  ['GET /api/own', '/api/own', CHAIN],
  ['GET /api/guarded', '/api/guarded', CHAIN],
  ['GET /api/piped/7', '/api/piped/:id', CHAIN],
  ['GET /api/intercepted', '/api/intercepted', CHAIN],
  ['GET /api/scoped', '/api/scoped', CHAIN],
  ['GET /api/middleware', undefined, CHAIN],
  ['GET /api/text', '/api/text', ['only text']],
  ['GET /api/unavailable', '/api/unavailable', ['Closed', ...CHAIN]],
  ['GET /api/foreign', '/api/foreign', ['Status 401']],
];
const QUIET = ['ok', 'nowhere', 'missing', 'refused', 'parsed/seven'].map(
  (path) => `GET /api/${path}`,
);

export const REQUESTS = FAILURES.map(([request]) => request);
export const EXPECTED = FAILURES.map(([request, route, chain]) => ({
  chain,
  handled: false,
  method: request.split(' ')[0],
  route,
}));

/** Runs the app to its end with no request, for a vendor that takes a moment. */
async function boot(project, env) {
  const app = createApp({ 'slow-vendor.js': withFileAdapter('outbox: false') }, { project });
  cpSync(join(import.meta.dirname, 'servers'), app.folder, { recursive: true });
  const ended = await app.run('nest.js', { flags: ['--import', './slow-vendor.js'], env });
  const file = join(app.folder, 'reports.jsonl');
  const lines = existsSync(file) ? readFileSync(file, 'utf8').trim().split('\n') : [];
  return { ...ended, reports: lines.map(JSON.parse) };
}

export function describeNest(title, project, { hasPino = true } = {}) {
  const nest = { name: 'nest', project };

  describe.each(['Express', 'Fastify'])(`${title} on %s`, (PLATFORM) => {
    test.each([
      ['no global filter', undefined],
      ['a global filter that answers everything', 'own'],
    ])('with %s, each failure is reported once and all else stays', async (_, FILTER) => {
      const env = { PLATFORM, FILTER };
      const plain = await serve(nest, [...REQUESTS, ...QUIET], { env });
      const hooked = await serve(nest, [...REQUESTS, ...QUIET], { hook: {}, env });

      expect(hooked.reports.map(summary)).toEqual(EXPECTED);
      expect(hooked.reports[0].mechanism).toBe('nest');
      expect(hooked.seen).toEqual(plain.seen);
      expect(plain.seen.stdout).toContain('The app saw: Order failed');
    });

    test('SIGTERM still ends the app, after what its last hook has captured is sent', async () => {
      const { signal, reports } = await boot(project, { PLATFORM, END: 'SIGTERM', HOOK: '{}' });

      expect(signal).toBe('SIGTERM');
      expect(reports.map(summary)).toEqual([{ chain: ['The pool did not close'], handled: true }]);
    });
  });

  describe(`${title}`, () => {
    test('what is reported is what Nest answers with a 5xx', async () => {
      const { reports, seen } = await serve(nest, [...REQUESTS, ...QUIET], {
        hook: { includeExpected: true },
        env: { FILTER: 'inherited' },
      });

      expect(seen.responses.map(({ status }) => status >= 500)).toEqual([
        ...REQUESTS.map(() => true),
        ...QUIET.map(() => false),
      ]);
      expect(reports).toHaveLength(REQUESTS.length + QUIET.length - 1);
    });

    test('close() flushes', async () => {
      const { reports } = await boot(project, { END: 'close', HOOK: '{}' });

      expect(reports).toHaveLength(1);
    });

    test.each(['constructor', 'onModuleInit'])(
      "a provider that throws in its %s is a crash, with Nest's exit code",
      async (FAIL_AT) => {
        const { code, reports } = await boot(project, { FAIL_AT, HOOK: '{}' });

        expect(code).toBe(1);
        expect(reports.map(summary)).toEqual([{ chain: CHAIN, handled: false }]);
        expect(reports[0].level).toBe('fatal');
      },
    );

    test.runIf(hasPino)("with pino as Nest's logger, each line has its report's id", async () => {
      const { reports, seen } = await serve(nest, [REQUESTS[0], REQUESTS[0], REQUESTS[2]], {
        hook: {},
        env: { LOGGER: 'pino' },
      });

      const lines = seen.stdout.trim().split('\n').map(JSON.parse);
      expect(reports.map(summary)).toEqual([EXPECTED[0], EXPECTED[0], EXPECTED[2]]);
      expect(lines.map(({ causelineId }) => causelineId)).toEqual(reports.map(({ id }) => id));
      expect(lines[0].errorCauses.map(({ message }) => message)).toEqual(CHAIN.slice(1));
      expect(seen.stdout).not.toContain('hunter2');
    });
  });
}
