import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { PROJECT } from '../support/app.js';

test.each(['result', 'failures', 'locator'])('the types of causeline/%s are inferred', (name) => {
  const flags = '--ignoreConfig --strict --noEmit --skipLibCheck --target es2022 --module nodenext';
  const { status, stdout } = spawnSync(
    join(PROJECT, '../node_modules/.bin/tsc'),
    [...flags.split(' '), `${name}.types.ts`],
    { cwd: import.meta.dirname, encoding: 'utf8' },
  );
  expect({ status, stdout }).toEqual({ status: 0, stdout: '' });
});
