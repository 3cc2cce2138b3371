import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

export const HERE = import.meta.dirname;
export const INSTALLED = join(HERE, 'node_modules/causeline');

/** `causeline`, `causeline/sentry` and all the others. */
export const ENTRIES = Object.keys(
  JSON.parse(readFileSync(join(INSTALLED, 'package.json'))).exports,
)
  .filter((entry) => entry !== './package.json')
  .map((entry) => entry.replace('.', 'causeline'));

/** A folder of files that lasts for the test `t`. It lies in `project`, so it finds what is installed there. */
export function createApp(t, files, project = HERE) {
  mkdirSync(join(project, '.tmp'), { recursive: true });
  const folder = mkdtempSync(join(project, '.tmp/app-'));
  t.after(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries({ 'package.json': { name: 'app' }, ...files })) {
    writeFileSync(
      join(folder, name),
      typeof content === 'string' ? content : JSON.stringify(content),
    );
  }

  /** Runs Node in the folder, and resolves with `{ code, stdout, stderr }`. */
  const node = (...args) =>
    new Promise((resolve) => {
      const env = { PATH: process.env.PATH, XDG_STATE_HOME: join(folder, 'state'), NO_COLOR: '1' };
      execFile(process.execPath, args, { cwd: folder, env }, (error, stdout, stderr) =>
        resolve({ code: error?.code ?? 0, stdout, stderr }),
      );
    });
  return { folder, node };
}
