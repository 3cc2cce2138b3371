import { defineConfig } from 'vitest/config';

/** These start hundreds of processes or pages, or install the package. `npm test` leaves them to CI. */
const LONG = [
  'browser/{outbox,sentry-handlers}',
  'crashlytics/browser',
  'delivery/{back-off,outage,sdks,silence}',
  'frameworks/{koa,nest,pages,servers}',
  'node/{ending,hard-crashes,holds,request-at-exit,shared-pools}',
  'otel/{at-exit,at-exit-exporters,process}',
  'package/install',
  'sentry/{at-exit,browser,set-up,versions,differential/differential}',
].map((name) => `${name}.test.js`);

export default defineConfig({
  test: {
    projects: [
      { extends: true, test: { name: 'quick', include: ['**/*.test.js'], exclude: LONG } },
      { extends: true, test: { name: 'long', include: LONG } },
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
