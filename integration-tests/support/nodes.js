import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';

const NEWEST = 26;
const FOLDER = join(import.meta.dirname, '../.tmp');

/** The Node that `NODE_<major>` names, or else conda-forge's, which is installed the first time. */
export function findNode(major) {
  const link = join(FOLDER, `node-${major}`);
  const path = process.env[`NODE_${major}`] ?? join(link, 'bin/node');
  if (!existsSync(path) && !process.env[`NODE_${major}`]) install(major, link);
  if (!existsSync(path))
    throw new Error(
      `Node ${major} is missing. Set NODE_${major} to its path, or install micromamba.`,
    );
  return path;
}

/** Test files start at once, so each installs in a folder of its own, and the first to finish wins. */
function install(major, link) {
  mkdirSync(FOLDER, { recursive: true });
  const prefix = join(mkdtempSync(`${link}-`), 'prefix');
  const flags = ['--yes', '--quiet', '--override-channels', '--channel', 'conda-forge'];
  const { status } = spawnSync(
    'micromamba',
    ['create', '--prefix', prefix, ...flags, `nodejs=${major}`],
    { stdio: ['ignore', 2, 2] },
  );
  try {
    if (status === 0) symlinkSync(prefix, link);
  } catch (error) {
    if (error.code !== 'EEXIST') throw error;
  }
}

/** The Node that runs the tests, and the newest one. */
export const NODES = [process.execPath, findNode(NEWEST)].map((path) => ({
  name: `Node ${/\d+/.exec(execFileSync(path, ['--version']))[0]}`,
  path,
}));
