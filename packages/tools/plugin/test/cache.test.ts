import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { openCache } from '../src/node/cache.js';

function scratch() {
  const folder = fs.mkdtempSync(join(tmpdir(), 'causeline-cache-'));
  onTestFinished(() => fs.rmSync(folder, { recursive: true }));
  return folder;
}

const filesIn = (folder) => fs.readdirSync(folder).map((name) => join(folder, name));

test('a later start gets what was made for the same key, and for no other', () => {
  const folder = scratch();
  openCache(folder)(['a', 'b'], () => 'first');
  const keys = [['a', 'b'], ['ab', ''], ['a']];

  expect(keys.map((key) => openCache(folder)(key, () => 'new'))).toEqual(['first', 'new', 'new']);
});

test('an entry that is damaged anywhere is made again', () => {
  const folder = scratch();
  const cache = openCache(folder);
  const value = [[7, 'try{']];
  cache(['key'], () => value);
  const [file] = filesIn(folder);
  const whole = fs.readFileSync(file);

  fc.assert(
    fc.property(fc.nat(whole.length), fc.nat(9), fc.uint8Array(), (at, lost, noise) => {
      fs.writeFileSync(
        file,
        Buffer.concat([whole.subarray(0, at), noise, whole.subarray(at + lost)]),
      );

      expect(cache(['key'], () => value)).toEqual(value);
      expect(fs.readFileSync(file)).toEqual(whole);
    }),
  );
});

test("it stays within its bound, and removes nothing that is not the cache's", () => {
  const folder = scratch();
  fs.writeFileSync(join(folder, 'notes.txt'), '');

  for (let start = 0; start < 5; start++) {
    const cache = openCache(folder, 4000);
    for (let file = 0; file < 20; file++) {
      cache([`${start} ${file}`], () => 'x'.repeat(file * 60));
      const sizes = filesIn(folder).map((path) => fs.statSync(path).size);
      expect(sizes.reduce((sum, size) => sum + size)).toBeLessThanOrEqual(4000);
    }
  }
  expect(fs.readdirSync(folder)).toContain('notes.txt');
  expect(filesIn(folder).length).toBeGreaterThan(2);
});

test.skipIf(process.platform === 'win32')('a folder that others can write to is not read', () => {
  const folder = scratch();
  openCache(folder)(['key'], () => 'planted');
  fs.chmodSync(folder, 0o777);

  expect(openCache(folder)(['key'], () => 'own')).toBe('own');
});
