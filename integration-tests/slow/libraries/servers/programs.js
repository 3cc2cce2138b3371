import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { freePort } from '../../../support/free-port.js';

export const PREFIX = join(import.meta.dirname, '../.tmp/programs');

/** Each server, with the conda-forge package that has it. */
export const PROGRAMS = {
  'redis-server': 'redis-server=8',
  mongod: 'mongodb=8',
  mysqld: 'mysql-server=9',
  postgres: 'postgresql',
};

/** Debian keeps PostgreSQL's server off `PATH`, in a folder for each version. */
function debianFolders(parent = '/usr/lib/postgresql') {
  return existsSync(parent) ? readdirSync(parent).map((name) => join(parent, name, 'bin')) : [];
}

export function pathOf(program) {
  return [join(PREFIX, 'bin'), ...process.env.PATH.split(delimiter), ...debianFolders()]
    .map((folder) => join(folder, program))
    .find((path) => existsSync(path));
}

/** The options of `spawn` for a server that refuses to run as root. */
export function unprivileged() {
  if (process.getuid?.() !== 0) return {};
  const idOf = (flag) => Number(execFileSync('id', [flag, 'nobody']));
  return { uid: idOf('-u'), gid: idOf('-g') };
}

/**
 * Runs a server on a free port and in a folder of its own, and resolves once it has printed `ready`.
 * The port is chosen after `prepare`, which is slow enough for another server to take it.
 */
export async function startProgram(
  program,
  { prepare, flags, ready, user = {}, killSignal = 'SIGKILL' },
) {
  const folder = mkdtempSync(join(tmpdir(), `causeline-${program}-`));
  if (user.uid) chownSync(folder, user.uid, user.gid);
  const options = { cwd: folder, ...user };
  await prepare?.(folder, options);
  const port = await freePort();
  const child = spawn(pathOf(program), flags(port, folder), options);
  const ended = once(child, 'close');
  process.once('exit', () => {
    child.kill(killSignal);
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  });

  let output = '';
  await new Promise((resolve, reject) => {
    const read = (text) => ready.test((output += text)) && resolve();
    for (const stream of [child.stdout, child.stderr]) stream.on('data', read);
    ended.then(() => reject(new Error(`${program} did not start:\n${output}`)), reject);
  });
  return { port, close: () => child.kill(killSignal) && ended };
}
