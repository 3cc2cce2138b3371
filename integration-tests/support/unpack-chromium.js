// Unpacks the Chromium that comes from npm, with the libraries that a bare Linux lacks, and prints
// how to launch it. It runs as a process of its own because the package changes the environment.

import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';

const cache = join(import.meta.dirname, '../node_modules/.cache');
const folder = join(cache, 'chromium');

if (!existsSync(folder)) {
  mkdirSync(cache, { recursive: true });
  // Two test files may get here at once, so each unpacks apart and one of them wins the rename.
  const draft = (process.env.TMPDIR = mkdtempSync(`${folder}-`));
  // The package unpacks its libraries only where it believes that it runs on Lambda.
  process.env.AWS_EXECUTION_ENV = 'AWS_Lambda_nodejs22.x';
  const { default: packed } = await import('@sparticuz/chromium');
  await packed.executablePath();
  try {
    renameSync(draft, folder);
  } catch {
    rmSync(draft, { recursive: true });
  }
}

const env = {
  LD_LIBRARY_PATH: join(folder, 'al2023/lib'),
  FONTCONFIG_FILE: join(import.meta.dirname, 'fonts.conf'),
};
console.log(JSON.stringify({ executablePath: join(folder, 'chromium'), env }));
