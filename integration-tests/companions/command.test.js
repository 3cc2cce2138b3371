import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { PROJECT, run } from '../support/app.js';
import { bundle } from '../support/site.js';

test('a script lives through a back-off, and a failed run is printed with its caller', async () => {
  const { code, stdout, stderr } = await run(`
    import { init } from 'causeline';
    import { command } from 'causeline/command';

    init();
    const save = command(() => Promise.reject(new Error('disk full')), {
      name: 'save',
      retry: { attempts: 2, delay: 5 },
      timeout: 2 ** 30,
    });
    save.state.listen(({ status }) => console.log(status));
    (function onSaveClicked() {
      save.run();
    })();
  `);
  expect({ code, stdout }).toEqual({ code: 0, stdout: 'running\nfailure\n' });
  expect(stderr).toMatch(/Command "save" failed[^]*onSaveClicked[^]*Caused by: Error: disk full/);
});

test.each([
  [`export * from 'causeline'`, []],
  [`export { ValueNotifier } from 'causeline/listenable'`, ['ValueNotifier']],
  [`export { ListNotifier } from 'causeline/listenable'`, ['ListNotifier']],
  [`export { command } from 'causeline/command'`, ['ValueNotifier', 'CommandError']],
])('a bundle of %s holds only %j', async (source, expected) => {
  const script = await bundle(source, { minify: true });
  const parts = ['ValueNotifier', 'ListNotifier', 'MapNotifier', 'CommandError'];
  expect(parts.filter((part) => script.includes(`"${part}"`))).toEqual(expected);
});

test('the types of listenables and commands are inferred', () => {
  const tsc = spawnSync(
    join(PROJECT, '../node_modules/.bin/tsc'),
    ['--ignoreConfig', '--strict', '--noEmit', '--skipLibCheck', '--module', 'nodenext'].concat(
      'listenable.types.ts',
      'command.types.ts',
    ),
    { cwd: import.meta.dirname, encoding: 'utf8' },
  );
  expect(tsc).toMatchObject({ status: 0, stdout: '' });
});
