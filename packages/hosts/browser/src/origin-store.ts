import { digest, later } from '@causeline/core/base';
import type { Store } from '@causeline/core/for-hosts';
import { type Release, tryLock } from './locks.js';

/** A tab in another process sees a removal a moment late, and must find the lock taken till then. */
const SETTLE_MS = 1000;

/**
 * One `localStorage` item for each report, since no other storage answers before a page has gone.
 * An item belongs to the tab that holds the Web Lock of the same name.
 */
export function openOriginStore(destination: string): Store {
  const storage = localStorage;
  const prefix = `causeline:${digest(destination)}:`;
  const locks = new Map<string, Promise<Release | undefined>>();

  const read = (name: string): string | undefined => storage.getItem(prefix + name) ?? undefined;

  function lock(name: string): Promise<Release | undefined> {
    const held = locks.get(name) ?? tryLock(prefix + name);
    locks.set(name, held);
    return held;
  }

  function unlock(name: string): void {
    void locks.get(name)?.then((release) => release?.());
    locks.delete(name);
  }

  return {
    // Only asking for a lock tells whether it is free, so that is left to `claim`.
    list: () =>
      Object.keys(storage)
        .filter((key) => key.startsWith(prefix))
        .map((key) => key.slice(prefix.length))
        .map((name) => ({ name, bytes: read(name)?.length ?? 0, isFree: true })),
    read,
    async claim(name) {
      const isClaimed = (await lock(name)) !== undefined && read(name) !== undefined;
      if (!isClaimed) unlock(name);
      return isClaimed;
    },
    write(name, text) {
      storage.setItem(prefix + name, text);
      void lock(name);
    },
    remove(name) {
      storage.removeItem(prefix + name);
      later(SETTLE_MS, () => unlock(name));
    },
    // A page that holds a lock is kept out of the back/forward cache.
    release: () => [...locks.keys()].forEach(unlock),
  };
}
