import { byteLength, digest, isThenable } from '@causeline/core/base';
import type { Eventually, Store } from '@causeline/core/for-hosts';
import type { AsyncStorageLike } from './storage.js';

/** The outbox in the app's own key-value store. */
export interface AppStore {
  readonly open: (destination: string) => Store;
  /** Resolves once every write and removal so far has ended, well or not. */
  readonly idle: () => Promise<unknown>;
}

/** The store that owns each key. An app has one runtime, but a second `init` overlaps the first. */
const owners = /* @__PURE__ */ new Map<string, Store>();

/** One item for each report. */
export function createAppStore(storage: AsyncStorageLike): AppStore {
  let pending: Promise<unknown> | undefined;

  /** Keeps calls in order, or a removal could overtake its write. With none pending it calls at once. */
  function inOrder<T>(call: () => Eventually<T>): Eventually<T> {
    const result = pending ? pending.then(call) : call();
    if (!isThenable(result)) return result;
    const done = (): void => {
      if (pending === ended) pending = undefined;
    };
    const ended: Promise<unknown> = Promise.resolve(result).then(done, done);
    pending = ended;
    return result;
  }

  function open(destination: string): Store {
    const prefix = `causeline:${digest(destination)}:`;
    // Only reading an item tells its size, and the outbox lists them after every burst of writes.
    const sizes = new Map<string, number>();

    async function read(name: string): Promise<string | undefined> {
      const text = (await inOrder(() => storage.getItem(prefix + name))) ?? undefined;
      if (text !== undefined) sizes.set(name, byteLength(text));
      return text;
    }

    const store: Store = {
      async list() {
        const names = (await inOrder(() => storage.getAllKeys()))
          .filter((key) => key.startsWith(prefix))
          .map((key) => key.slice(prefix.length));
        await Promise.all(names.filter((name) => !sizes.has(name)).map(read));
        return names.map((name) => ({
          name,
          bytes: sizes.get(name) ?? 0,
          isFree: !owners.has(prefix + name),
        }));
      },
      read,
      async claim(name) {
        if ((await read(name)) === undefined || owners.has(prefix + name)) return false;
        owners.set(prefix + name, store);
        return true;
      },
      write(name, text) {
        owners.set(prefix + name, store);
        sizes.set(name, byteLength(text));
        return inOrder(() => storage.setItem(prefix + name, text)) as Eventually<void>;
      },
      remove(name) {
        owners.delete(prefix + name);
        sizes.delete(name);
        return inOrder(() => storage.removeItem(prefix + name)) as Eventually<void>;
      },
      release() {
        for (const [key, owner] of owners) if (owner === store) owners.delete(key);
      },
    };
    return store;
  }

  return { open, idle: () => Promise.resolve(pending) };
}
