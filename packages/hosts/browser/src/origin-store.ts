import { digest, later } from '@causeline/core/base';
import type { Store } from '@causeline/core/for-hosts';
import { type Lock, isTaken, requestLock } from './locks.js';

/** A tab in another process sees a removal a moment late, and must find the lock taken till then. */
const SETTLE_MS = 1000;

/** How long `claim` waits for a lock that looked free, before it leaves the item to another tab. */
const GRANT_MS = 1000;

/**
 * One `localStorage` item for each report, since no other storage answers before a page has gone.
 * An item belongs to the tab that holds the Web Lock of the same name.
 */
export function openOriginStore(destination: string): Store {
  const storage = localStorage;
  const prefix = `causeline:${digest(destination)}:`;
  const backOffKey = `causeline-back-off:${digest(destination)}`;
  const locks = new Map<string, Lock>();
  let releases = 0;

  const read = (name: string): string | undefined => storage.getItem(prefix + name) ?? undefined;

  function lock(name: string): Lock {
    const own = locks.get(name) ?? requestLock(prefix + name);
    locks.set(name, own);
    return own;
  }

  function unlock(name: string): void {
    locks.get(name)?.release();
    locks.delete(name);
  }

  return {
    // Whether a lock is free cannot be told at once, so that is left to `claim`.
    list: () =>
      Object.keys(storage)
        .filter((key) => key.startsWith(prefix))
        .map((key) => key.slice(prefix.length))
        .map((name) => ({ name, bytes: read(name)?.length ?? 0, isFree: true })),
    read,
    async claim(name) {
      const round = releases;
      const isFree = locks.has(name) || !(await isTaken(prefix + name));
      if (!isFree || round !== releases) return false;
      const cancel = later(GRANT_MS, () => unlock(name));
      const isClaimed = (await lock(name).isHeld) && read(name) !== undefined;
      cancel();
      if (!isClaimed) unlock(name);
      return isClaimed;
    },
    write(name, text) {
      storage.setItem(prefix + name, text);
      lock(name);
    },
    remove(name) {
      storage.removeItem(prefix + name);
      later(SETTLE_MS, () => unlock(name));
    },
    readBackOff: () => storage.getItem(backOffKey) ?? undefined,
    writeBackOff: (text) =>
      text ? storage.setItem(backOffKey, text) : storage.removeItem(backOffKey),
    // A page that holds a lock is kept out of the back/forward cache.
    release() {
      releases++;
      [...locks.keys()].forEach(unlock);
    },
  };
}
