import { expect, test } from 'vitest';
import { createAppStore } from '../src/app-store.js';
import type { AsyncStorageLike } from '../src/storage.js';

/** A store in which a write takes longer than anything else. */
function slowWriter(items: Map<string, string>): AsyncStorageLike {
  return {
    getAllKeys: async () => [...items.keys()],
    getItem: async (key) => items.get(key) ?? null,
    setItem: (key, text) => new Promise(setImmediate).then(() => items.set(key, text)),
    removeItem: async (key) => items.delete(key),
  };
}

test('a removal does not overtake its write', async () => {
  const items = new Map<string, string>();
  const { open, idle } = createAppStore(slowWriter(items));
  const store = open('order');
  void store.write('a', 'one');
  void store.write('b', 'two');
  void store.remove('a');
  await idle();

  expect([...items.values()]).toEqual(['two']);
});

test("lists only its own destination's items, with their sizes in bytes", async () => {
  const storage = slowWriter(new Map([['theme', 'dark']]));
  const earlier = createAppStore(storage);
  await earlier.open('other').write('b', 'x');
  await earlier.open('list').write('a', 'é');

  expect(await createAppStore(storage).open('list').list()).toEqual([
    { name: 'a', bytes: 2, isFree: false },
  ]);
});

test('an item has one owner at a time', async () => {
  const storage = slowWriter(new Map());
  const open = () => createAppStore(storage).open('owners');
  const first = open();
  await first.write('a', 'one');
  expect(await open().claim('a')).toBe(false);

  first.release();
  expect(await Promise.all([open().claim('a'), open().claim('a'), open().claim('gone')])).toEqual([
    true,
    false,
    false,
  ]);
});

test('a write that fails does not hold up the next', async () => {
  const items = new Map([['x', '']]);
  const setItem = () => Promise.reject(new Error('Full'));
  const store = createAppStore({ ...slowWriter(items), setItem }).open('full');

  await expect(store.write('a', 'one')).rejects.toThrow('Full');
  expect(await store.list()).toEqual([]);
});
