import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { digest, getText, safely } from '@causeline/core/internal';

/** Says where each adapter's reports are stored. Nothing is read until a folder is asked for. */
export function folderFor(directory: string | undefined): (shelf: string) => string {
  // The app may change its working directory later.
  const chosen = directory && resolve(directory);
  const entry = safely(() => resolve(process.argv[1] ?? 'eval')) ?? '';
  return (shelf) =>
    chosen
      ? join(chosen, digest(shelf))
      : join(stateHome(), 'causeline', digest(`${appOf(entry)} ${shelf}`));
}

function stateHome(): string {
  const { XDG_STATE_HOME, LOCALAPPDATA } = process.env;
  if (XDG_STATE_HOME && isAbsolute(XDG_STATE_HOME)) return XDG_STATE_HOME;
  return (process.platform === 'win32' && LOCALAPPDATA) || join(homedir(), '.local', 'state');
}

/** An app goes by the name of its package, which stays when a new release lands in a new folder. */
function appOf(entry: string): string {
  // Under a launcher such as `next start`, the app is the package that has it installed.
  const [path = entry] = (safely(() => realpathSync(entry)) ?? entry).split(
    /(?=[\\/]node_modules[\\/])/,
  );
  for (let folder = path; folder !== dirname(folder); folder = dirname(folder)) {
    const manifest = join(folder, 'package.json');
    const text = existsSync(manifest) ? safely(() => readFileSync(manifest, 'utf8')) : undefined;
    const name =
      text &&
      getText(
        safely((): unknown => JSON.parse(text.trimStart())),
        'name',
      );
    if (name) return name;
  }
  return dirname(path);
}
