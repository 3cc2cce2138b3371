import { safely } from '@causeline/core/base';
import { fs, os, path } from '../builtins.js';
import { now } from '../process/clock.js';
import type { Owner } from '../store/owner.js';
import { isRefused, socketOf } from './liveness.js';
import { RUN_FILE } from './run-file.js';
import { type StoredRun, decode } from './run.js';

/** A live run writes every second. After this long, one that cannot be asked is forgotten. */
const MAX_AGE_MS = 7 * 24 * 3_600_000;

/** How often the folder is searched for the deaths of others that share it. */
const SEARCH_EVERY_MS = 30_000;

/** Calls back with each run in the folder that has died. Of all who look, only one gets it. */
export function watchDeadRuns(
  folder: string | undefined,
  me: Owner,
  take: (run: StoredRun) => void,
): { searchIfDue(): void } {
  let searchedAt = -Infinity;
  return {
    searchIfDue() {
      if (!folder || now() - searchedAt < SEARCH_EVERY_MS) return;
      searchedAt = now();
      search(folder, me, take);
    },
  };
}

function search(folder: string, me: Owner, take: (run: StoredRun) => void): void {
  const { boot } = me;

  function inspect(name: string): void {
    const [, id, owner] = RUN_FILE.exec(name) ?? [];
    if (!id || !owner || owner === me.name) return;
    const file = path.join(folder, name);
    const read = (): ReturnType<typeof decode> => decode(fs.readFileSync(file, 'utf8'));

    /** It throws for all but the first to try. */
    function remove(): void {
      fs.unlinkSync(file);
      safely(() => fs.unlinkSync(socketOf(folder, id as string)));
    }

    function claim(): void {
      const run = read();
      if (run === 'newer') return;
      remove();
      if (run !== 'torn' && isOfThisBoot(run)) take(run);
    }

    if (me.hasEnded(owner)) return claim();
    if (Date.now() - fs.statSync(file).mtimeMs > MAX_AGE_MS) return remove();
    if (!boot || me.sharesMachineWith(owner)) return;
    // Another boot may be another machine's, where the run is alive.
    const run = read();
    if (typeof run === 'object' && run.boot === boot)
      void isRefused(folder, id).then((hasEnded) => hasEnded && safely(claim));
  }

  function isOfThisBoot(run: StoredRun): boolean {
    return boot ? run.boot === boot : run.seenAt > Date.now() - os.uptime() * 1000;
  }

  for (const name of safely(() => fs.readdirSync(folder)) ?? []) safely(() => inspect(name));
}
