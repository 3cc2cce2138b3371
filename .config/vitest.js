import { join } from 'node:path';
import { defineConfig } from 'vitest/config';

const root = join(import.meta.dirname, '..');

// Unit tests read the workspaces' sources, so they need no build.
export default defineConfig({
  root,
  test: {
    include: ['packages/**/test/**/*.test.ts'],
    setupFiles: ['.config/seed.js', '.config/readers.js'],
    restoreMocks: true,
    unstubEnvs: true,
    unstubGlobals: true,
    testTimeout: 60_000,
  },
});
