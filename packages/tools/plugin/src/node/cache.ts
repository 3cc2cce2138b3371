// What the transform made of each file, on disk. Each entry starts with a checksum, so one that is damaged, or that
// another process is still writing, is only a miss. That is why nothing is locked or renamed.

import { attempt } from '../attempt.js';
import { crypto, fs, os, path } from '../builtins.js';

const MAX_BYTES = 128 * 1024 * 1024;
const ENTRY = /^[\da-f]{64}\.traced$/;
const CHECKSUM_LENGTH = 64;

/** Gives the JSON value that was made for `key`, or makes it. `undefined` is not kept. */
export type Cache<T> = (key: readonly string[], make: () => T | undefined) => T | undefined;

export function cacheFolder({ env, platform }: NodeJS.Process): string | undefined {
  const { CAUSELINE_TRACE_CACHE: chosen, XDG_CACHE_HOME: xdg = '', LOCALAPPDATA } = env;
  if (chosen) return path.resolve(chosen);
  const home = path.isAbsolute(xdg)
    ? xdg
    : (platform === 'win32' && LOCALAPPDATA) || attempt(() => path.join(os().homedir(), '.cache'));
  return home && path.join(home, 'causeline-await-traces');
}

export function openCache<T>(folder: string | undefined, maxBytes: number = MAX_BYTES): Cache<T> {
  let isUsable: boolean | undefined;
  // How much may be written before the folder is next measured.
  let allowance = 0;

  return (key, make) => {
    if (!folder || !(isUsable ??= prepare(folder))) return make();
    const name = digest(key);
    const file = path.join(folder, `${name}.traced`);
    const entry = attempt(() => fs.readFileSync(file, 'utf8')) ?? '';
    const kept = entry.slice(CHECKSUM_LENGTH);
    if (entry.startsWith(digest([name, kept]))) return JSON.parse(kept) as T;

    const value = make();
    if (value === undefined) return value;
    const text = JSON.stringify(value);
    const size = CHECKSUM_LENGTH + Buffer.byteLength(text);
    attempt(() => {
      if (size > maxBytes / 4) return;
      if (size > allowance) {
        allowance = maxBytes / 4;
        trim(folder, maxBytes - allowance);
      }
      allowance -= size;
      fs.writeFileSync(file, digest([name, text]) + text, { mode: 0o600 });
    });
    return value;
  };
}

/** What is in the folder gets run, so only this user and root may be able to write there. */
function prepare(folder: string): boolean {
  attempt(() => fs.mkdirSync(folder, { recursive: true, mode: 0o700 }));
  const stats = attempt(() => fs.statSync(folder));
  const user = process.geteuid?.();
  if (!stats || user === undefined) return !!stats;
  return (stats.uid === user || stats.uid === 0) && (stats.mode & 0o022) === 0;
}

/** Removes the oldest entries. A file of any other name is not the cache's. */
function trim(folder: string, maxBytes: number): void {
  const entries = fs
    .readdirSync(folder)
    .filter((name) => ENTRY.test(name))
    .map((name) => path.join(folder, name))
    .flatMap((file) => attempt(() => ({ file, stats: fs.statSync(file) })) ?? [])
    .sort((one, other) => other.stats.mtimeMs - one.stats.mtimeMs);
  let bytes = 0;
  for (const { file, stats } of entries) {
    bytes += stats.size;
    if (bytes > maxBytes) fs.rmSync(file, { force: true });
  }
}

function digest(parts: readonly string[]): string {
  const hash = crypto().createHash('sha256');
  for (const part of parts) hash.update(part).update('\0');
  return hash.digest('hex');
}
