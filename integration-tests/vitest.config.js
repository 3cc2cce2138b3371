import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['**/*.test.js'],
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
