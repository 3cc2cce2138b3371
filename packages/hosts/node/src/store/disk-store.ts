import { get, later, safely } from '@causeline/core/base';
import type { Store, StoreEntry } from '@causeline/core/for-hosts';
import { fs, path } from '../builtins.js';
import { type Folder, LABEL_FILE } from './folder.js';
import { type Owner, createOwner } from './owner.js';
import { withReservedDescriptor } from './reserved-descriptor.js';

/** An owner that has not touched its files for this long is taken to have ended. */
const LEASE_MS = 60_000;
const RENEW_MS = 15_000;

const BACK_OFF_FILE = 'back-off';

/** name.json is free, name.owner.json is owned, and name.owner.tmp is being written. */
export const FILE = /^([\w-]+)(?:\.([\w-]+))?\.(json|tmp)$/;

/** One private file for each report. Ownership is in the file's name, so claiming is one atomic rename. */
export function openDiskStore({ path: folder, label }: Folder): Store {
  /** The file that each name was last seen in. */
  const paths = new Map<string, string>();
  const owned = new Set<string>();
  const backOff = path.join(folder, BACK_OFF_FILE);
  let self: Owner | undefined;
  let isLabelled = false;
  let cancelRenew: (() => void) | undefined;

  const me = (): Owner => (self ??= createOwner());
  const pathOf = (name: string, ending: string): string =>
    path.join(folder, `${name}.${me().name}.${ending}`);

  function own(name: string): void {
    paths.set(name, pathOf(name, 'json'));
    owned.add(name);
    cancelRenew ??= later(RENEW_MS, renew);
  }

  function renew(): void {
    for (const name of owned) safely(() => touch(pathOf(name, 'json')));
    cancelRenew = owned.size > 0 ? later(RENEW_MS, renew) : undefined;
  }

  function entryOf(file: string): StoreEntry[] {
    const [, name, owner, ending] = FILE.exec(file) ?? [];
    const filePath = path.join(folder, file);
    const stats = name && fs.statSync(filePath, { throwIfNoEntry: false });
    if (!name || !stats || !stats.isFile()) return [];
    const isFree =
      !owner ||
      (!owned.has(name) && (Date.now() - stats.mtimeMs > LEASE_MS || me().hasEnded(owner)));
    if (ending === 'tmp') {
      if (owner && isFree) fs.rmSync(filePath, { force: true });
      return [];
    }
    paths.set(name, filePath);
    return [{ name, bytes: stats.size, isFree }];
  }

  function write(name: string, text: string): void {
    fs.mkdirSync(folder, { recursive: true, mode: 0o700 });
    try {
      fs.writeFileSync(pathOf(name, 'tmp'), text, { mode: 0o600 });
      fs.renameSync(pathOf(name, 'tmp'), pathOf(name, 'json'));
    } catch (error) {
      safely(() => fs.rmSync(pathOf(name, 'tmp')));
      throw error;
    }
    own(name);
    if (isLabelled) return;
    isLabelled = true;
    const file = path.join(folder, LABEL_FILE);
    safely(() => fs.writeFileSync(file, JSON.stringify(label()), { mode: 0o600 }));
  }

  return {
    location: folder,
    list() {
      for (const name of paths.keys()) if (!owned.has(name)) paths.delete(name);
      return withReservedDescriptor(() =>
        (unlessMissing(() => fs.readdirSync(folder)) ?? []).flatMap(entryOf),
      );
    },
    read: (name) => fs.promises.readFile(paths.get(name) ?? '', 'utf8').catch(() => undefined),
    readNow: (name) => unlessMissing(() => fs.readFileSync(paths.get(name) ?? '', 'utf8')),
    claim(name) {
      const isClaimed = unlessMissing(() => {
        // A rename keeps the old time, which would look like a lease that has run out.
        touch(paths.get(name) ?? '');
        fs.renameSync(paths.get(name) ?? '', pathOf(name, 'json'));
        own(name);
        return true;
      });
      return isClaimed === true;
    },
    write: (name, text) => withReservedDescriptor(() => write(name, text)),
    remove(name) {
      const filePath = paths.get(name);
      if (filePath) fs.rmSync(filePath, { force: true });
      paths.delete(name);
      owned.delete(name);
    },
    release() {
      for (const name of owned) {
        const free = path.join(folder, `${name}.json`);
        unlessMissing(() => fs.renameSync(pathOf(name, 'json'), free));
        paths.set(name, free);
      }
      owned.clear();
      cancelRenew?.();
      cancelRenew = undefined;
    },
    readBackOff: () => (fs.existsSync(backOff) ? fs.readFileSync(backOff, 'utf8') : undefined),
    writeBackOff: (text) =>
      text ? fs.writeFileSync(backOff, text, { mode: 0o600 }) : fs.rmSync(backOff, { force: true }),
  };
}

function touch(filePath: string): void {
  const now = new Date();
  fs.utimesSync(filePath, now, now);
}

/** Another process may take or remove a file at any moment. */
function unlessMissing<T>(act: () => T): T | undefined {
  try {
    return act();
  } catch (error) {
    if (get(error, 'code') === 'ENOENT') return undefined;
    throw error;
  }
}
