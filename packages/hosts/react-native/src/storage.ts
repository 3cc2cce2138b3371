import { get } from '@causeline/core/base';
import type { Eventually } from '@causeline/core/for-hosts';

/** A store like `@react-native-async-storage/async-storage`. */
export interface AsyncStorageLike {
  getAllKeys(): Eventually<readonly string[]>;
  getItem(key: string): Eventually<string | null | undefined>;
  setItem(key: string, value: string): Eventually<unknown>;
  removeItem(key: string): Eventually<unknown>;
}

/** A store like an instance of `react-native-mmkv`, whose version 4 renamed `delete` to `remove`. */
export type MmkvLike = {
  getAllKeys(): readonly string[];
  getString(key: string): string | undefined;
  set(key: string, value: string): unknown;
} & ({ remove(key: string): unknown } | { delete(key: string): unknown });

export function isStorage(store: unknown): boolean {
  return (
    has(store, 'getAllKeys', 'getItem', 'setItem', 'removeItem') ||
    has(store, 'getAllKeys', 'getString', 'set', 'remove') ||
    has(store, 'getAllKeys', 'getString', 'set', 'delete')
  );
}

/** Either kind of store under one set of names. MMKV still answers at once. */
export function storageOf(store: AsyncStorageLike | MmkvLike): AsyncStorageLike {
  if (has(store, 'getItem')) return store as AsyncStorageLike;
  const mmkv = store as MmkvLike & Record<'remove' | 'delete', (key: string) => unknown>;
  return {
    getAllKeys: () => mmkv.getAllKeys(),
    getItem: (key) => mmkv.getString(key),
    setItem: (key, value) => mmkv.set(key, value),
    removeItem: (key) => (has(mmkv, 'remove') ? mmkv.remove(key) : mmkv.delete(key)),
  };
}

function has(store: unknown, ...methods: string[]): boolean {
  return methods.every((name) => typeof get(store, name) === 'function');
}
