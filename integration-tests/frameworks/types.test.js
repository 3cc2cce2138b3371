import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { PROJECT } from '../support/app.js';

test('a package that emits declarations can export each hook', () => {
  const flags = '--ignoreConfig --strict --declaration --noEmit --skipLibCheck --module nodenext';
  const tsc = join(PROJECT, '../node_modules/.bin/tsc');
  const ended = spawnSync(tsc, [...flags.split(' '), 'hooks.types.ts'], {
    cwd: import.meta.dirname,
    encoding: 'utf8',
  });
  expect(ended).toMatchObject({ status: 0, stdout: '' });
});
