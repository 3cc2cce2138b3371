import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';

export const PREFIX = join(import.meta.dirname, '../.tmp/programs');

/** Each server, with the conda-forge package that has it. */
export const PROGRAMS = {
  'redis-server': 'redis-server=8',
  mongod: 'mongodb=8',
  mysqld: 'mysql-server=9',
};

export function pathOf(program) {
  return [join(PREFIX, 'bin'), ...process.env.PATH.split(delimiter)]
    .map((folder) => join(folder, program))
    .find((path) => existsSync(path));
}

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** Runs a server on a free port and in a folder of its own, and resolves once it has printed `ready`. */
export async function startProgram(program, ready, argumentsFor) {
  const folder = mkdtempSync(join(tmpdir(), `causeline-${program}-`));
  const port = await freePort();
  const child = spawn(pathOf(program), await argumentsFor(port, folder), { cwd: folder });
  const ended = once(child, 'close');
  process.once('exit', () => {
    child.kill('SIGKILL');
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  });

  let output = '';
  await new Promise((resolve, reject) => {
    const read = (text) => ready.test((output += text)) && resolve();
    for (const stream of [child.stdout, child.stderr]) stream.on('data', read);
    ended.then(() => reject(new Error(`${program} did not start:\n${output}`)), reject);
  });
  return { port, close: () => child.kill('SIGKILL') && ended };
}
