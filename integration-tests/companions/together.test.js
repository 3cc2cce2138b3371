import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { transformSync } from 'esbuild';
import { expect, test } from 'vitest';
import { PROJECT, closing, run } from '../support/app.js';
import { launchChromium } from '../support/chromium.js';
import { bundle, serveSite } from '../support/site.js';

const PAGE = readFileSync(join(PROJECT, '../docs/companions/command.md'), 'utf8');

/** The first sample under a heading of the command page, as JavaScript. */
function recipe(heading) {
  const [, code] = /```tsx?\n([^]*?)```/.exec(PAGE.split(`## ${heading}\n`)[1]);
  return transformSync(code, { loader: 'tsx', jsx: 'preserve' }).code;
}

/** Runs a script, and gives what it has put in `seen` and the messages of each report. */
async function observe(script) {
  const { code, stdout, stderr } = await run(`
    import { flush, init } from 'causeline';
    import { memoryAdapter } from 'causeline/testing';

    const [adapter, seen] = [memoryAdapter(), []];
    init({ adapters: [adapter] });
    ${script}
    await flush();
    const reports = adapter.reports.map(({ links }) => links.map(({ message }) => message));
    console.log(JSON.stringify({ seen, reports }));
  `);
  expect(code, stderr).toBe(0);
  return JSON.parse(stdout);
}

test('the recipe for failures shows each failure once, and reports an exception whole', async () => {
  const outcome = await observe(`
    import { command } from 'causeline/command';
    import { attempt } from 'causeline/result';
    import { readFile } from 'node:fs/promises';

    const toast = (title) => seen.push(title);
    ${recipe('With `failures`')}
    failures.register(SyntaxError, { kind: 'logical', descriptor: { title: 'No JSON', description: '' } });

    const load = command((_, work) => attempt(work).push('NOT_LOADED'), { name: 'load' });
    await load.runAsync(() => JSON.parse('{'));
    await load.runAsync(() => readFile('missing.json'));
  `);
  expect(outcome).toEqual({
    seen: ['No JSON', 'Something went wrong'],
    reports: [['Command "load" failed', 'NOT_LOADED', expect.stringContaining('ENOENT')]],
  });
});

test("neverthrow's failure is a success until it is converted", async () => {
  const outcome = await observe(`
    import { errAsync, okAsync } from 'neverthrow';

    const findUser = (id) => (id ? okAsync('Ada') : errAsync(new Error('no user')));
    ${recipe("Another library's results")}
    const plain = command(() => findUser(0), { name: 'plain' });
    seen.push((await plain.runAsync()).status, (await load.runAsync(0)).status);
    seen.push((await load.runAsync(1)).value);
  `);
  expect(outcome).toEqual({
    seen: ['success', 'failure', 'Ada'],
    reports: [['Command "loadUser" failed', 'no user']],
  });
});

test('the recipe for React loads under StrictMode, and aborts what it does not need', async () => {
  const app = `
    import { StrictMode, act } from 'react';
    import { createRoot } from 'react-dom/client';

    const calls = [];
    const fetchName = (id, signal) => new Promise((resolve) => calls.push({ id, signal, resolve }));
    ${recipe('In React')}

    const root = createRoot(document.getElementById('root'));
    const show = (id) => root.render(<StrictMode><UserName id={id} /></StrictMode>);
    const answer = () => calls.forEach(({ id, resolve }) => resolve('user ' + id));
    window.IS_REACT_ACT_ENVIRONMENT = true;
    window.play = async () => {
      const texts = [];
      for (const step of [() => show(1), answer, () => show(2), () => show(3), answer, () => show(4), () => root.unmount()]) {
        await act(async () => step());
        texts.push(document.body.textContent);
      }
      return { texts, calls: calls.map(({ id, signal }) => id + (signal.aborted ? ' aborted' : '')) };
    };
  `;
  // Only the development build runs an effect twice.
  const script = await bundle(app, { define: { 'process.env.NODE_ENV': '"development"' } });
  const page = await closing(await launchChromium()).newPage();
  const complaints = [];
  page.on('console', (message) => message.type() === 'error' && complaints.push(message.text()));
  await page.goto(await serveSite({ 'app.js': script, 'favicon.ico': '' }));

  expect({ ...(await page.evaluate('play()')), complaints }).toEqual({
    texts: ['running', 'user 1', 'running', 'running', 'user 3', 'running', ''],
    calls: ['1 aborted', '1', '2 aborted', '3', '4 aborted'],
    complaints: [],
  });
});

test('`using` disposes each companion', async () => {
  const { code } = transformSync(
    `
    import { command } from 'causeline/command';
    import { MapNotifier, ValueNotifier } from 'causeline/listenable';
    import { createLocator, token } from 'causeline/locator';

    async function use() {
      await using locator = createLocator();
      locator.registerSingleton(token('Database'), 1, {
        dispose: () => new Promise(setImmediate).then(() => seen.push('closed')),
      });
      using scope = createLocator();
      scope.registerSingleton(token('Cache'), 1, { dispose: () => Promise.reject(new Error('busy')) });
      using count = new ValueNotifier(0);
      using map = new MapNotifier();
      using save = command(() => new Promise(() => {}), { name: 'save' });
      save.state.listen(({ status }) => seen.push(status));
      save.run();
      for (const notifier of [count, map]) notifier.listen(() => seen.push('heard'));
      return [count, map];
    }
    for (const notifier of await use()) notifier.notify();
    seen.push('left');
    `,
    { target: 'node20' },
  );
  expect(await observe(code)).toEqual({
    seen: ['running', 'cancelled', 'closed', 'left'],
    reports: [['Could not dispose Cache', 'busy']],
  });
});

test('`using`, and a Traceable that names itself, compile', () => {
  const flags = '--ignoreConfig --strict --noEmit --target esnext --module nodenext';
  const { status, stdout } = spawnSync(
    join(PROJECT, '../node_modules/.bin/tsc'),
    [...flags.split(' '), 'together.types.ts'],
    { cwd: import.meta.dirname, encoding: 'utf8' },
  );
  expect({ status, stdout }).toEqual({ status: 0, stdout: '' });
});
