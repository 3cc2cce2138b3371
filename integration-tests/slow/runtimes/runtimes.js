import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { findNode } from '../../support/nodes.js';

const MODULES = join(import.meta.dirname, 'node_modules');
const NODE = { flags: [], preload: ['--import', 'causeline/register'] };

const RUNTIMES = [
  { name: 'Node 22', variable: 'NODE_22', paths: () => [findNode(22)], ...NODE },
  { name: 'Node 24', variable: 'NODE_24', paths: () => [findNode(24)], ...NODE },
  {
    name: 'Bun',
    variable: 'BUN',
    paths: () => inScope('@oven', 'bin/bun'),
    flags: ['--no-install'],
    preload: ['--preload', 'causeline/register'],
  },
  {
    name: 'Deno',
    variable: 'DENO',
    paths: () => inScope('@deno', 'deno'),
    flags: ['run', '--allow-all', '--no-remote', '--no-lock', '--node-modules-dir=manual'],
    preload: ['--preload', join(MODULES, 'causeline/dist/register.js')],
  },
];

/** npm installs only the build for this machine, under a name that says which it is. */
function inScope(scope, file) {
  const folder = join(MODULES, scope);
  return existsSync(folder) ? readdirSync(folder).map((name) => join(folder, name, file)) : [];
}

/** The runtimes with these names, or all, each with its executable and version. */
export function findRuntimes(names) {
  const unknown = names.find((name) => !RUNTIMES.some((runtime) => runtime.name === name));
  if (unknown) {
    throw new Error(`"${unknown}" is not one of: ${RUNTIMES.map(({ name }) => name).join(', ')}.`);
  }
  return RUNTIMES.filter(({ name }) => names.length === 0 || names.includes(name)).map(
    (runtime) => {
      const executable = process.env[runtime.variable] ?? runtime.paths().find(existsSync);
      if (!executable) {
        throw new Error(
          `${runtime.name} could not be installed. Set ${runtime.variable} to its path, or for Node install micromamba.`,
        );
      }
      const [version] = /\d+\.\d+\.\d+/.exec(execFileSync(executable, ['--version']));
      return { ...runtime, executable, version };
    },
  );
}
