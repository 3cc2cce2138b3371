import { createRequire } from 'node:module';
import { join } from 'node:path';
import { init } from 'causeline';
import { nestErrors } from 'causeline/frameworks';
import { memoryAdapter } from 'causeline/testing';
import { describe, expect, test, vi } from 'vitest';
import { PROJECT, closing } from '../support/app.js';
import { EXPECTED, REQUESTS, describeNest } from './nest-suite.js';
import { serve, summary } from './serve.js';

const project = join(PROJECT, 'apps/services');

describeNest('Nest 11', project);

test.each(['Express', 'Fastify'])(
  "on %s, beside the filter of Sentry's SDK for Nest, Sentry gets one event for each failure",
  async (PLATFORM) => {
    const nest = { name: 'nest', project };
    const settings = { form: 'sentry(Sentry)', env: { PLATFORM, FILTER: 'sentry' } };
    const alone = await serve(nest, REQUESTS.slice(0, 1), settings);
    const { reports, sentry } = await serve(nest, REQUESTS, { ...settings, hook: {} });

    expect(alone.sentry.reports[0].event.exception.values.at(-1).mechanism.type).toMatch(/nestjs/);
    expect(reports.map(summary)).toEqual(EXPECTED);
    expect(sentry.reports.map(({ id }) => id).sort()).toEqual(reports.map(({ id }) => id).sort());
    expect(JSON.stringify(sentry.bodies)).not.toMatch(/[:=]hunter2/);
  },
);

describe('setting up', () => {
  const load = createRequire(join(project, 'package.json'));
  const { Module } = load('@nestjs/common');
  const { NestFactory } = load('@nestjs/core');
  const empty = Reflect.decorate([Module({})], class {});
  const QUIET = { logger: false, abortOnError: false };

  async function createFailingApp() {
    const app = closing(await NestFactory.create(empty, QUIET));
    app.use(({ path }, _, next) => next(new Error(path)));
    return app.listen(0, '127.0.0.1').then(() => app);
  }

  test('it may come late or twice, and leaves other apps alone', async () => {
    const memory = memoryAdapter();
    const { flush } = closing(init({ adapters: [memory], outbox: false }));
    const [hooked, other] = [await createFailingApp(), await createFailingApp()];

    nestErrors(hooked);
    nestErrors(hooked);
    await fetch(`${await hooked.getUrl()}/hooked`);
    await fetch(`${await other.getUrl()}/other`);
    await flush();

    expect(memory.reports.map(summary)).toEqual([
      { chain: ['/hooked'], handled: false, method: 'GET' },
    ]);
  });

  test('an app with no HTTP handler gets a warning', async () => {
    const onInternalError = vi.fn();
    closing(init({ adapters: [], outbox: false, onInternalError }));

    nestErrors(closing(await NestFactory.createApplicationContext(empty, QUIET)));

    expect(onInternalError.mock.calls.map(([{ message }]) => message)).toEqual([
      expect.stringContaining('nestErrors found no HTTP exception handler'),
    ]);
  });

  test('each private member that is missing gets a warning, also before init', () => {
    const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});

    nestErrors({});

    expect(warn.mock.calls.flat()).toEqual([
      expect.stringContaining('found no HTTP exception handler'),
      expect.stringContaining('found no shutdown step'),
    ]);
  });

  test('a forgotten await is named', () => {
    expect(() => nestErrors(Promise.resolve())).toThrow('nestErrors(await NestFactory.create');
  });
});
