import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';

const FOLDER = join(import.meta.dirname, '../.tmp');

/** The path of a program in a package of conda-forge's, such as `nodejs=26`, which is installed the first time. */
export function fromConda(spec, program) {
  const link = join(FOLDER, spec.replace('=', '-'));
  const path = join(link, 'bin', program);
  if (!existsSync(path)) install(spec, link);
  if (!existsSync(path)) throw new Error(`${spec} could not be installed. It needs micromamba.`);
  return path;
}

/** Test files start at once, so each installs in a folder of its own, and the first to finish wins. */
function install(spec, link) {
  mkdirSync(FOLDER, { recursive: true });
  const prefix = join(mkdtempSync(`${link}-`), 'prefix');
  const flags = ['--yes', '--quiet', '--override-channels', '--channel', 'conda-forge'];
  const { status } = spawnSync('micromamba', ['create', '--prefix', prefix, ...flags, spec], {
    stdio: ['ignore', 2, 2],
  });
  try {
    if (status === 0) symlinkSync(prefix, link);
  } catch (error) {
    if (error.code !== 'EEXIST') throw error;
  }
}
