import { join } from 'node:path';
import { defineConfig } from 'vitest/config';

const root = join(import.meta.dirname, '..');

// Unit tests read the workspaces' sources, so they need no build.
export default defineConfig({
  root,
  resolve: {
    alias: [
      { find: /^@causeline\/([\w-]+)$/, replacement: join(root, 'packages/$1/src/index.ts') },
      { find: /^@causeline\/([\w-]+)\/(\w+)$/, replacement: join(root, 'packages/$1/src/$2.ts') },
    ],
  },
  test: {
    include: ['packages/*/test/**/*.test.ts'],
    setupFiles: ['.config/seed.js'],
    restoreMocks: true,
    unstubEnvs: true,
    unstubGlobals: true,
    testTimeout: 60_000,
  },
});
