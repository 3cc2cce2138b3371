import {
  mkdtempSync,
  readFileSync,
  readdirSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { openDiskStore } from '../src/store/disk-store.js';
import { defaultDirectory, folderFor } from '../src/store/folder.js';

const DESTINATION = 'sentry https://key@errors.test/7';

function createFolder() {
  const directory = mkdtempSync(join(tmpdir(), 'causeline-'));
  onTestFinished(() => rmSync(directory, { recursive: true }));
  return folderFor(directory)(DESTINATION, 'sentry');
}

test('a report is private to its user, and its folder names only the host that it is for', () => {
  const folder = createFolder();
  openDiskStore(folder).write('report', '{}');

  const modes = readdirSync(folder.path).map(
    (file) => statSync(join(folder.path, file)).mode & 0o777,
  );
  expect(modes).toEqual([0o600, 0o600]);
  expect(JSON.parse(readFileSync(join(folder.path, 'label'), 'utf8'))).toEqual({
    app: expect.any(String),
    adapter: 'sentry',
    host: 'errors.test',
  });
});

test('a report is free once it is released, and only one store can claim it', () => {
  const folder = createFolder();
  const [writer, first, second] = [1, 2, 3].map(() => openDiskStore(folder));
  writer.write('report', '{}');
  expect(first.list()).toEqual([{ name: 'report', bytes: 2, isFree: false }]);

  writer.release();
  for (const store of [first, second]) expect(store.list()).toMatchObject([{ isFree: true }]);
  expect([first.claim('report'), second.claim('report')]).toEqual([true, false]);
  expect(first.readNow('report')).toBe('{}');
});

test("another machine's files are taken over after a minute, and its half-written ones removed", () => {
  const folder = createFolder();
  const store = openDiskStore(folder);
  store.write('own', '{}');
  store.remove('own');
  const files = ['a.elsewhere.json', 'b.elsewhere.tmp'].map((file) => join(folder.path, file));
  for (const file of files) writeFileSync(file, '{}');
  expect(store.list()).toMatchObject([{ name: 'a', isFree: false }]);

  const earlier = new Date(Date.now() - 61_000);
  for (const file of files) utimesSync(file, earlier, earlier);

  expect(store.list()).toMatchObject([{ name: 'a', isFree: true }]);
  expect(readdirSync(folder.path).sort()).toEqual(['a.elsewhere.json', 'label']);
});

test('each destination has a folder of its own', () => {
  const locate = folderFor('/var/outbox');
  const [one, other] = ['sentry a', 'sentry b'].map((name) => locate(name, 'sentry').path);

  expect([dirname(one), one === other]).toEqual(['/var/outbox', false]);
});

test('XDG_STATE_HOME counts only if it is absolute', () => {
  vi.stubEnv('HOME', '/home/app');
  vi.stubEnv('XDG_STATE_HOME', '/state');
  expect(defaultDirectory()).toBe('/state/causeline');
  vi.stubEnv('XDG_STATE_HOME', 'state');
  expect(defaultDirectory()).toBe('/home/app/.local/state/causeline');
});
