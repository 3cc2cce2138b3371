// Packs the built package, and installs the tarball beside each toolchain, as a user would.

import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const here = import.meta.dirname;
const scratch = mkdtempSync(join(tmpdir(), 'causeline-pack-'));
// What `npm test --prefix` sets for its own script would steer these commands.
const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^npm_(?!config_(cache|registry|userconfig)$)/.test(name),
  ),
);
const npm = (cwd, ...args) =>
  execFileSync('npm', [...args, '--ignore-scripts', '--loglevel=error'], {
    cwd,
    env,
    encoding: 'utf8',
  });

const [{ filename }] = JSON.parse(
  npm(join(here, '../../..'), 'pack', '--json', '--pack-destination', scratch),
);
const apps = readdirSync(join(here, 'apps')).map((name) => join(here, 'apps', name));
for (const project of [here, ...apps]) {
  rmSync(join(project, 'node_modules/causeline'), { recursive: true, force: true });
  npm(project, 'install', '--no-save', '--prefer-offline', join(scratch, filename));
}
rmSync(scratch, { recursive: true });
