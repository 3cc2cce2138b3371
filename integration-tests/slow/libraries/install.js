// Fetches what npm does not have, and generates Prisma's client. Both go to `.tmp`.

import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { PREFIX, PROGRAMS, pathOf } from './servers/programs.js';

const options = { cwd: import.meta.dirname, stdio: ['ignore', 2, 2] };

const missing = Object.keys(PROGRAMS).filter((program) => !pathOf(program));
if (missing.length > 0) {
  if (!pathOf('micromamba')) {
    console.error(
      `These tests need ${missing.join(', ')}. Put them on PATH, or install micromamba, which then fetches them from conda-forge.`,
    );
    process.exit(1);
  }
  const verb = existsSync(join(PREFIX, 'conda-meta')) ? 'install' : 'create';
  const flags = ['--yes', '--quiet', '--override-channels', '--channel', 'conda-forge'];
  const packages = missing.map((program) => PROGRAMS[program]);
  execFileSync('micromamba', [verb, '--prefix', PREFIX, ...flags, ...packages], options);
}

execFileSync(process.execPath, ['node_modules/prisma/build/index.js', 'generate', '--no-hints'], {
  ...options,
  // No update check, and no download of the migration engine, which generating does not use.
  env: {
    ...process.env,
    CHECKPOINT_DISABLE: '1',
    PRISMA_HIDE_UPDATE_MESSAGE: '1',
    PRISMA_SCHEMA_ENGINE_BINARY: process.execPath,
  },
});
