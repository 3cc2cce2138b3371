import { defineConfig } from 'vitest/config';

/** All that `npm test` runs of this folder. */
const CRASH = ['crash.test.js'];

/** These start hundreds of processes or pages, or install the package. */
const LONG = [
  'browser/{outbox,recipes,sentry-handlers}',
  'crashlytics/browser',
  'delivery/{back-off,outage,sdks,silence}',
  'frameworks/{koa,nest,pages,servers}',
  'node/{ending,hard-crashes,holds,request-at-exit,scopes,shared-pools}',
  'otel/{at-exit,at-exit-exporters,process}',
  'package/install',
  'sentry/{at-exit,browser,set-up,versions,differential/differential}',
  'watchdog/{endings,reports,surroundings}',
].map((name) => `${name}.test.js`);

/** These also run in Firefox and WebKit. */
const IN_EVERY_ENGINE = [
  'browser/!(server-rendering|vite-dev)',
  'sentry/{browser,differential/generated/page}',
].map((name) => `${name}.test.js`);

/** They run only if they are asked for by name, as not every machine has them. */
const ENGINES = ['firefox', 'webkit'].filter((name) => process.argv.join(' ').includes(name));

export default defineConfig({
  test: {
    projects: [
      { extends: true, test: { name: 'crash', include: CRASH } },
      {
        extends: true,
        test: { name: 'quick', include: ['**/*.test.js'], exclude: [...CRASH, ...LONG] },
      },
      { extends: true, test: { name: 'long', include: LONG } },
      ...ENGINES.map((name) => ({
        extends: true,
        test: { name, include: IN_EVERY_ENGINE, env: { ENGINE: name } },
      })),
    ],
    exclude: ['**/node_modules/**', '.tmp/**', 'slow/**'],
    setupFiles: ['support/isolate.js'],
    // Generous, because these only end a test that is stuck. No test passes or fails by the clock.
    testTimeout: 120_000,
    hookTimeout: 120_000,
    maxWorkers: 2,
    restoreMocks: true,
    unstubEnvs: true,
  },
});
