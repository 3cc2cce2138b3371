// Installs and builds whatever is missing, so that any one command works on a fresh clone.
//
//   node scripts/setup.js [project...]
//
// A project, such as `examples`, has dependencies of its own, which keeps them out of an install
// from git. It gets a copy of the assembled package, and so uses Causeline the way an app does.

import { execFileSync, execSync } from 'node:child_process';
import { cpSync, existsSync, readFileSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';

const root = join(import.meta.dirname, '..');

// Everything goes to stderr, because `npm pack --json` runs this and its output must stay JSON.
const stdio = ['ignore', 2, 2];

function readPackages(lockfile) {
  return existsSync(lockfile) ? JSON.parse(readFileSync(lockfile, 'utf8')).packages : {};
}

function install(folder) {
  const present = readPackages(join(folder, 'node_modules/.package-lock.json'));
  const isComplete = Object.entries(readPackages(join(folder, 'package-lock.json'))).every(
    ([path, { version, optional, devOptional }]) =>
      path === '' ||
      optional ||
      devOptional ||
      (path in present && present[path].version === version),
  );
  if (isComplete) return;
  // The flags of the npm command that runs this script, such as --dry-run, must not apply here.
  execSync(
    'npm ci --include=dev --ignore-scripts --no-dry-run --no-json --no-global --loglevel=error',
    {
      cwd: folder,
      stdio,
    },
  );
}

function build() {
  const turbo = join(root, 'node_modules/turbo/bin/turbo');
  const env = {
    ...process.env,
    TURBO_TELEMETRY_DISABLED: '1',
    TURBO_TELEMETRY_MESSAGE_DISABLED: '1',
  };
  try {
    execFileSync(process.execPath, [turbo, 'run', 'build'], { cwd: root, env, stdio: 'pipe' });
  } catch (error) {
    console.error(`${error.stdout}${error.stderr}`);
    process.exit(1);
  }
}

/** A project and the apps in its `apps` folder, which need other versions of the same packages. */
function withApps(project) {
  const apps = join(project, 'apps');
  return [project, ...(existsSync(apps) ? readdirSync(apps).map((name) => join(apps, name)) : [])];
}

function copyPackageTo(folder) {
  const target = join(folder, 'node_modules/causeline');
  rmSync(target, { recursive: true, force: true });
  for (const part of ['package.json', 'dist'])
    cpSync(join(root, part), join(target, part), { recursive: true });
}

// Under `npm install`, this is the `prepare` step, and the root has just been installed.
if (!['install', 'ci'].includes(process.env.npm_command)) install(root);
build();
const { assemble } = await import('./assemble.js');
await assemble(root);

for (const folder of process.argv.slice(2).flatMap((project) => withApps(join(root, project)))) {
  install(folder);
  copyPackageTo(folder);
}
