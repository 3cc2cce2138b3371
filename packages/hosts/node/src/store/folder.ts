import { digest, getText, safely } from '@causeline/core/base';
import { fs, os, path } from '../builtins.js';

/** One adapter's folder, and what `causeline outbox` shows of it. */
export interface Folder {
  readonly path: string;
  readonly label: () => Label;
}

/** Whose reports a folder holds. It has no secret: of the destination, only the host. */
export interface Label {
  readonly app: string;
  readonly adapter: string;
  readonly host: string | undefined;
}

/** The file that holds a folder's label. 0.1 wrote none, and passes it over. */
export const LABEL_FILE = 'label';

/** Says where each adapter's reports are stored. Nothing is read until a folder is asked for. */
export function folderFor(
  directory: string | undefined,
): (destination: string, adapter: string) => Folder {
  // The app may change its working directory later.
  const chosen = directory && path.resolve(directory);
  const entry = safely(() => path.resolve(process.argv[1] ?? 'eval')) ?? '';
  return (destination, adapter) => ({
    path: chosen
      ? path.join(chosen, digest(destination))
      : path.join(defaultDirectory(), digest(`${appOf(entry)} ${destination}`)),
    label: () => ({ app: appOf(entry), adapter, host: hostIn(destination) }),
  });
}

/** Where the folders of all apps are, unless `outbox.directory` says otherwise. */
export function defaultDirectory(): string {
  return path.join(stateHome(), 'causeline');
}

function hostIn(destination: string): string | undefined {
  return safely(() => new URL(/\b\w+:\/\/\S+/.exec(destination)?.[0] ?? '').host);
}

function stateHome(): string {
  const { XDG_STATE_HOME, LOCALAPPDATA } = process.env;
  if (XDG_STATE_HOME && path.isAbsolute(XDG_STATE_HOME)) return XDG_STATE_HOME;
  return (
    (process.platform === 'win32' && LOCALAPPDATA) || path.join(os.homedir(), '.local', 'state')
  );
}

/** An app goes by the name of its package, which stays when a new release lands in a new folder. */
function appOf(entry: string): string {
  // Under a launcher such as `next start`, the app is the package that has it installed.
  const [script = entry] = (safely(() => fs.realpathSync(entry)) ?? entry).split(
    /(?=[\\/]node_modules[\\/])/,
  );
  for (let folder = script; folder !== path.dirname(folder); folder = path.dirname(folder)) {
    const manifest = path.join(folder, 'package.json');
    const text = fs.existsSync(manifest)
      ? safely(() => fs.readFileSync(manifest, 'utf8'))
      : undefined;
    const name =
      text &&
      getText(
        safely((): unknown => JSON.parse(text.trimStart())),
        'name',
      );
    if (name) return name;
  }
  return path.dirname(script);
}
